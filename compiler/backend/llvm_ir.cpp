#include "backend/llvm_ir.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

#include <map>
#include <unordered_map>

#include "cleave/abi.h"

namespace cleave::backend {
namespace {

using ir::Op;
using ir::Scalar;
using Kind = ir::Statement::Kind;

class Translator {
 public:
  explicit Translator(llvm::Module& module) : module_(module), code_(module.getContext()) {}

  void run(const ir::Program& program) {
    // All are declared before any is defined, so that they can call each other.
    for (const ir::Function& function : program.functions) {
      std::vector<ir::Type> parameters;
      parameters.reserve(function.parameters.size());
      for (const ir::Value& parameter : function.parameters) parameters.push_back(parameter->type);
      // Routines throw through these frames.
      declare(function.name, function.result, parameters, llvm::Function::InternalLinkage)
          ->setUWTableKind(llvm::UWTableKind::Sync);
    }
    for (const ir::Function& function : program.functions) define(function);

    // The one exported symbol is an abi::Module: the manifest, and the table of entry points.
    std::vector<llvm::Constant*> entries;
    entries.reserve(program.entries.size());
    for (const std::string& name : program.entries) entries.push_back(module_.getFunction(name));
    llvm::Constant* table = llvm::ConstantArray::get(llvm::ArrayType::get(code_.getPtrTy(), entries.size()), entries);
    global("cleave_module_" + program.name,
           llvm::ConstantStruct::getAnon({text(program.manifest), global("entries", table)}))
        ->setLinkage(llvm::GlobalValue::ExternalLinkage);
  }

 private:
  llvm::Type* type(ir::Type type) {
    if (type.indirection > 0) return code_.getPtrTy();
    switch (type.scalar) {
      case Scalar::Void: return code_.getVoidTy();
      case Scalar::Bool: return code_.getInt1Ty();
      case Scalar::U8: return code_.getInt8Ty();
      case Scalar::U16: return code_.getInt16Ty();
      case Scalar::U32: return code_.getInt32Ty();
      case Scalar::I64: return code_.getInt64Ty();
      case Scalar::F64: return code_.getDoubleTy();
      default: return llvm::ArrayType::get(code_.getInt8Ty(), sizeof(abi::Buffer));  // the only struct in an array
    }
  }

  llvm::GlobalVariable* global(const std::string& name, llvm::Constant* value) {
    auto* variable = llvm::cast<llvm::GlobalVariable>(module_.getOrInsertGlobal(name, value->getType()));
    variable->setInitializer(value);
    variable->setConstant(true);
    variable->setLinkage(llvm::GlobalValue::PrivateLinkage);
    return variable;
  }

  llvm::Constant* text(const std::string& content) {
    llvm::Constant*& known = texts_[content];
    if (known == nullptr) known = code_.CreateGlobalString(content, "text", 0, &module_);
    return known;
  }

  llvm::Function* declare(const std::string& name, ir::Type result, const std::vector<ir::Type>& parameters,
                          llvm::Function::LinkageTypes linkage) {
    std::vector<llvm::Type*> types;
    types.reserve(parameters.size());
    for (const ir::Type parameter : parameters) types.push_back(type(parameter));
    return llvm::Function::Create(llvm::FunctionType::get(type(result), types, false), linkage, name, module_);
  }

  llvm::Function* callee(const std::string& name) {
    if (llvm::Function* known = module_.getFunction(name)) return known;

    const ir::Routine& routine = *ir::find_routine(name);
    llvm::Function* function = declare(name, routine.result, routine.parameters, llvm::Function::ExternalLinkage);
    if (routine.never_returns) function->setDoesNotReturn();
    if (routine.never_returns || name == "cleave_grow_buffer") function->addFnAttr(llvm::Attribute::Cold);
    if (routine.is_pure()) {
      function->setDoesNotAccessMemory();
      function->setDoesNotThrow();
      function->setWillReturn();
    }
    return function;
  }

  void define(const ir::Function& function) {
    function_ = module_.getFunction(function.name);
    variables_.clear();

    code_.SetInsertPoint(block("entry"));
    for (unsigned k = 0; k < function.parameters.size(); ++k) bind(function.parameters[k], function_->getArg(k));
    statements(function.body);

    if (function.result == ir::nothing) {
      code_.CreateRetVoid();
    } else {
      code_.CreateUnreachable();
    }
  }

  llvm::BasicBlock* block(const char* name) { return llvm::BasicBlock::Create(module_.getContext(), name, function_); }

  llvm::Value* stack(llvm::Type* of, const std::string& name) {
    llvm::BasicBlock& entry = function_->getEntryBlock();
    return llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(of, nullptr, name);
  }

  /// A variable that never changes is its value; any other lives on the stack until LLVM promotes it.
  void bind(const ir::Value& variable, llvm::Value* initial) {
    llvm::Value*& slot = variables_[variable.get()];
    slot = initial;
    if (!variable->is_mutable) {
      if (!initial->hasName() && !llvm::isa<llvm::Constant>(initial)) initial->setName(variable->name);
      return;
    }
    slot = stack(initial->getType(), variable->name);
    code_.CreateStore(initial, slot);
  }

  llvm::Value* address(const ir::Node& place) {
    if (place.op == Op::Variable) return variables_.at(&place);
    llvm::Value* base = value(place.operands[0]);
    if (place.op == Op::Field) return code_.CreateConstInBoundsGEP1_64(code_.getInt8Ty(), base, place.integer);
    return code_.CreateGEP(type(place.type), base, code_.CreateZExt(value(place.operands[1]), code_.getInt64Ty()));
  }

  llvm::Value* value(const ir::Value& expr) {
    const ir::Node& node = *expr;
    switch (node.op) {
      case Op::Constant:
        return node.type == ir::f64 ? llvm::ConstantFP::get(type(node.type), node.real)
                                    : llvm::ConstantInt::get(type(node.type), node.integer);
      case Op::String: return text(node.name);
      case Op::Variable:
      case Op::Element:
      case Op::Field:
        if (node.op == Op::Variable && !node.is_mutable) return variables_.at(&node);
        return code_.CreateLoad(type(node.type), address(node));
      case Op::Address: return address(*node.operands[0]);
      default: break;
    }

    std::vector<llvm::Value*> operands;
    operands.reserve(node.operands.size());
    for (const ir::Value& operand : node.operands) operands.push_back(value(operand));
    return operation(node, operands);
  }

  llvm::Value* operation(const ir::Node& node, const std::vector<llvm::Value*>& operands) {
    switch (node.op) {
      case Op::Call: return code_.CreateCall(callee(node.name), operands);
      case Op::Select: return code_.CreateSelect(operands[0], operands[1], operands[2]);
      case Op::Convert:
        if (node.type == ir::f64) return code_.CreateSIToFP(operands[0], type(node.type));
        if (node.operands[0]->type == ir::f64) return code_.CreateFPToSI(operands[0], type(node.type));
        return code_.CreateZExtOrTrunc(operands[0], type(node.type));
      case Op::Bits: return code_.CreateBitCast(operands[0], type(node.type));
      case Op::Not: return code_.CreateNot(operands[0]);
      case Op::Negate: return code_.CreateFNeg(operands[0]);
      case Op::Prefetch: {
        constexpr int for_writing = 1;
        constexpr int into_every_cache = 3;
        constexpr int as_data = 1;
        return code_.CreateIntrinsic(
            llvm::Intrinsic::prefetch, {code_.getPtrTy()},
            {operands[0], code_.getInt32(for_writing), code_.getInt32(into_every_cache), code_.getInt32(as_data)});
      }
      case Op::Sqrt: return code_.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, operands[0]);
      case Op::Abs: return code_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, operands[0]);
      case Op::Floor: return code_.CreateUnaryIntrinsic(llvm::Intrinsic::floor, operands[0]);
      default: return binary(node.op, node.operands[0]->type, operands[0], operands[1]);
    }
  }

  llvm::Value* binary(Op op, ir::Type of, llvm::Value* a, llvm::Value* b) {
    const bool real = of == ir::f64;
    const bool is_signed = of == ir::i64;
    switch (op) {
      case Op::Add: return real ? code_.CreateFAdd(a, b) : code_.CreateAdd(a, b, "", false, is_signed);
      case Op::Subtract: return real ? code_.CreateFSub(a, b) : code_.CreateSub(a, b, "", false, is_signed);
      case Op::Multiply: return real ? code_.CreateFMul(a, b) : code_.CreateMul(a, b, "", false, is_signed);
      case Op::Divide: return real ? code_.CreateFDiv(a, b) : code_.CreateSDiv(a, b);
      case Op::Remainder: return code_.CreateSRem(a, b);
      case Op::WrapAdd: return code_.CreateAdd(a, b);
      case Op::WrapSubtract: return code_.CreateSub(a, b);
      case Op::WrapMultiply: return code_.CreateMul(a, b);
      case Op::And: return code_.CreateAnd(a, b);
      case Op::Or: return code_.CreateOr(a, b);
      case Op::Xor: return code_.CreateXor(a, b);
      case Op::ShiftLeft: return code_.CreateShl(a, b);
      case Op::ShiftRight: return code_.CreateAShr(a, b);
      case Op::Equal: return real ? code_.CreateFCmpOEQ(a, b) : code_.CreateICmpEQ(a, b);
      case Op::NotEqual: return real ? code_.CreateFCmpUNE(a, b) : code_.CreateICmpNE(a, b);
      case Op::Less:
        if (real) return code_.CreateFCmpOLT(a, b);
        return is_signed ? code_.CreateICmpSLT(a, b) : code_.CreateICmpULT(a, b);
      default:
        if (real) return code_.CreateFCmpOLE(a, b);
        return is_signed ? code_.CreateICmpSLE(a, b) : code_.CreateICmpULE(a, b);
    }
  }

  void statements(const std::vector<ir::Statement>& body) {
    for (const ir::Statement& each : body) statement(each);
  }

  void statement(const ir::Statement& s) {
    switch (s.kind) {
      case Kind::Comment: return;
      case Kind::Declare: bind(s.target, value(s.value)); return;
      case Kind::Array:
        variables_[s.target.get()] =
            stack(llvm::ArrayType::get(type(s.target->type.pointee()), s.value->integer), s.target->name);
        return;
      case Kind::Assign: {
        llvm::Value* stored = value(s.value);
        code_.CreateStore(stored, address(*s.target));
        return;
      }
      case Kind::Evaluate: value(s.value); return;
      case Kind::If: branch(s); return;
      case Kind::While:
      case Kind::For: loop(s); return;
      case Kind::Break: code_.CreateBr(loops_.back().done); break;
      case Kind::Continue: code_.CreateBr(loops_.back().step); break;
      case Kind::Return:
        code_.Insert(llvm::ReturnInst::Create(module_.getContext(), s.value ? value(s.value) : nullptr));
        break;
    }

    // A jump ends its block, and whatever follows it still needs one.
    code_.SetInsertPoint(block("unreached"));
  }

  void fill(llvm::BasicBlock* start, const std::vector<ir::Statement>& body, llvm::BasicBlock* next) {
    code_.SetInsertPoint(start);
    statements(body);
    code_.CreateBr(next);
  }

  void branch(const ir::Statement& s) {
    llvm::BasicBlock* then = block("then");
    llvm::BasicBlock* otherwise = s.otherwise.empty() ? nullptr : block("else");
    llvm::BasicBlock* done = block("endif");
    code_.CreateCondBr(value(s.value), then, otherwise != nullptr ? otherwise : done);
    fill(then, s.body, done);
    if (otherwise != nullptr) fill(otherwise, s.otherwise, done);
    code_.SetInsertPoint(done);
  }

  void loop(const ir::Statement& s) {
    llvm::Value* first = s.kind == Kind::For ? value(s.value) : nullptr;
    llvm::BasicBlock* before = code_.GetInsertBlock();
    llvm::BasicBlock* test = block("test");
    llvm::BasicBlock* body = block("body");
    const Loop exits{block("step"), block("done")};
    loops_.push_back(exits);

    // A `for` has a counter, which comes from before the loop or from the step. A `while` has only its condition.
    code_.CreateBr(test);
    code_.SetInsertPoint(test);
    llvm::PHINode* counter = first != nullptr ? code_.CreatePHI(first->getType(), 2) : nullptr;
    if (counter != nullptr) bind(s.target, counter);
    code_.CreateCondBr(counter != nullptr ? code_.CreateICmpSLT(counter, value(s.end)) : value(s.value), body,
                       exits.done);

    fill(body, s.body, exits.step);

    // `continue` jumps here.
    code_.SetInsertPoint(exits.step);
    if (counter != nullptr) {
      counter->addIncoming(first, before);
      counter->addIncoming(code_.CreateNSWAdd(counter, code_.getInt64(1)), exits.step);
    }
    code_.CreateBr(test);

    code_.SetInsertPoint(exits.done);
    loops_.pop_back();
  }

  struct Loop {
    llvm::BasicBlock *step, *done;
  };

  llvm::Module& module_;
  llvm::IRBuilder<> code_;
  llvm::Function* function_ = nullptr;
  std::unordered_map<const ir::Node*, llvm::Value*> variables_;
  std::map<std::string, llvm::Constant*> texts_;
  std::vector<Loop> loops_;
};

}  // namespace

void translate(const ir::Program& program, llvm::Module& module) { Translator(module).run(program); }

}  // namespace cleave::backend
