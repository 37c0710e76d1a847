#include "syntax/build_tree.h"

#include <algorithm>
#include <utility>

namespace cleave::syntax {
namespace {

using Parser = cleave_grammar::CleaveParser;
using antlr4::ParserRuleContext;
using antlr4::tree::TerminalNode;

template <class Context>
Context* as(ParserRuleContext* context) {
  return dynamic_cast<Context*>(context);
}

class TreeBuilder {
 public:
  explicit TreeBuilder(const Source& source) : source_(source) {
    for (std::string_view rest = source.text; !rest.empty();) {
      const std::size_t end = std::min(rest.find('\n'), rest.size());
      lines_.push_back(rest.substr(0, end));
      rest.remove_prefix(std::min(end + 1, rest.size()));
    }
  }

  File file(Parser::ModuleContext& module) {
    File file{&source_, words(module.INT()), {}};
    for (auto* context : module.declaration()) declare(context, std::nullopt, file.declarations);
    return file;
  }

 private:
  Span span(ParserRuleContext* context) const {
    Span whole = span_of(source_, *context->start);
    const Span last = span_of(source_, *context->stop);
    // A span is shown on one line, so a longer one runs to the end of its first.
    whole.length = last.line == whole.line ? last.column + last.length - whole.column : lines_[whole.line - 1].size();
    return whole;
  }
  Word word(const antlr4::Token* token) const { return {token->getText(), span_of(source_, *token)}; }
  Word word(TerminalNode* node) const { return word(node->getSymbol()); }
  Word unquoted(TerminalNode* string) const {
    Word result = word(string);
    result.text = result.text.substr(1, result.text.size() - 2);
    return result;
  }
  std::vector<Word> words(const std::vector<TerminalNode*>& nodes) const {
    std::vector<Word> result;
    result.reserve(nodes.size());
    for (TerminalNode* node : nodes) result.push_back(word(node));
    return result;
  }

  /// The `///` lines just above a line.
  std::string documentation(std::size_t line) const {
    constexpr std::string_view marker = "///";
    std::string text;
    for (std::size_t above = line - 1; above > 0; --above) {
      std::string_view comment = lines_[above - 1];
      comment.remove_prefix(std::min(comment.find_first_not_of(" \t"), comment.size()));
      if (!comment.starts_with(marker)) break;
      comment.remove_prefix(marker.size());
      if (comment.starts_with(' ')) comment.remove_prefix(1);
      text.insert(0, std::string(comment) + (text.empty() ? "" : "\n"));
    }
    return text;
  }

  template <class... Operands>
  Expr node(Expr::Kind kind, std::string text, ParserRuleContext* context, Operands... operands) const {
    Expr result{kind, std::move(text), {}, span(context)};
    (result.operands.push_back(std::move(operands)), ...);
    return result;
  }

  Expr expr(Parser::ExprContext* context) {
    if (context == nullptr) return {};

    ++depth_;
    if (depth_ > deepest_nesting) throw TooDeep(context->start);
    Expr result = expr_within_limit(context);
    --depth_;
    return result;
  }

  Expr expr_within_limit(Parser::ExprContext* context) {
    using Kind = Expr::Kind;

    // Operators.
    if (auto* c = as<Parser::BinaryContext>(context)) {
      return node(Kind::Binary, c->op->getText(), c, expr(c->expr(0)), expr(c->expr(1)));
    }
    if (auto* c = as<Parser::LinkContext>(context)) return node(Kind::Link, c->slot()->getText(), c, expr(c->expr()));
    if (auto* c = as<Parser::MemberContext>(context)) {
      return node(Kind::Member, c->NAME()->getText(), c, expr(c->expr()));
    }
    if (auto* c = as<Parser::NegationContext>(context)) return node(Kind::Unary, "-", c, expr(c->expr()));
    if (auto* c = as<Parser::NotContext>(context)) return node(Kind::Unary, "not", c, expr(c->expr()));
    if (auto* c = as<Parser::ConditionalContext>(context)) {
      return node(Kind::Conditional, "", c, expr(c->expr(0)), expr(c->expr(1)), expr(c->expr(2)));
    }

    // Brackets, calls and orbit types.
    if (auto* c = as<Parser::GroupContext>(context)) return expr(c->expr());
    if (auto* c = as<Parser::ActionValueContext>(context)) return action(c->action());
    if (auto* c = as<Parser::OrbitValueContext>(context)) {
      Expr result = node(Kind::Orbit, "", c);
      for (const Word& slot : slots(c->slots()).slots)
        result.operands.push_back({Kind::Name, slot.text, {}, slot.span});
      return result;
    }

    // Numbers and names.
    auto* atom = as<Parser::AtomContext>(context);
    if (atom->INT() != nullptr) return node(Kind::Int, atom->getText(), atom);
    return node(atom->REAL() != nullptr ? Kind::Real : Kind::Name, atom->getText(), atom);
  }

  Expr action(Parser::ActionContext* context) {
    const bool is_sweep = as<Parser::SweepContext>(context) != nullptr;
    Expr call =
        node(is_sweep ? Expr::Kind::Sweep : Expr::Kind::Call, context->getToken(Parser::NAME, 0)->getText(), context);

    auto* arguments = context->getRuleContext<Parser::ArgumentsContext>(0);
    if (arguments == nullptr) return call;
    for (auto* argument : arguments->argument()) {
      Expr value = expr(argument->expr());
      if (auto* over = argument->comprehension()) {
        value = node(Expr::Kind::Comprehension, over->NAME()->getText(), argument, std::move(value),
                     range(over->range()), expr(over->expr()));
      }
      call.operands.push_back(std::move(value));
    }
    return call;
  }

  Expr range(Parser::RangeContext* context) {
    if (context->expr().size() == 1) return expr(context->expr(0));
    return node(Expr::Kind::Range, "", context, expr(context->expr(0)), expr(context->expr(1)));
  }

  /// `a and b or c`, with `and` binding tighter as in any expression.
  Expr actions(Parser::ActionsContext* context) {
    const auto parts = context->action();
    if (parts.size() > deepest_nesting) throw TooDeep(context->start);

    // `term` gathers a run of `and`, and `disjunction` the `or` of the terms before it.
    std::optional<Expr> disjunction;
    Expr term = action(parts[0]);
    const auto close_term = [&] {
      disjunction = disjunction ? node(Expr::Kind::Binary, "or", context, std::move(*disjunction), term) : term;
    };

    for (std::size_t k = 1; k < parts.size(); ++k) {
      const bool is_and = context->op[k - 1]->getText() == "and";
      if (!is_and) close_term();
      term = is_and ? node(Expr::Kind::Binary, "and", context, term, action(parts[k])) : action(parts[k]);
    }

    close_term();
    return *disjunction;
  }

  Statement branch(Parser::BranchContext* context) {
    Statement result{Statement::Kind::If, word(context->start), expr(context->expr()), block(context->block(0)), {}};
    if (context->branch() != nullptr) result.otherwise.push_back(branch(context->branch()));
    if (context->block().size() > 1) result.otherwise = block(context->block(1));
    return result;
  }

  Statement statement(Parser::StatementContext* context) {
    using Kind = Statement::Kind;
    const Word first = word(context->start);

    if (auto* c = as<Parser::LetStatementContext>(context)) {
      return {Kind::Let, word(c->let()->NAME()), expr(c->let()->expr())};
    }
    if (auto* c = as<Parser::VariableContext>(context)) return {Kind::Var, word(c->NAME()), expr(c->expr())};
    if (auto* c = as<Parser::WorklistContext>(context)) return {Kind::Worklist, word(c->NAME())};
    if (auto* c = as<Parser::AssignmentContext>(context)) {
      if (c->op->getText() == "=") return {Kind::Assign, first, expr(c->expr())};
      const Expr variable{Expr::Kind::Name, first.text, {}, first.span};
      return {Kind::Assign, first, node(Expr::Kind::Binary, "+", c, variable, expr(c->expr()))};
    }

    if (auto* c = as<Parser::IfContext>(context)) return branch(c->branch());
    if (auto* c = as<Parser::WhileContext>(context)) return {Kind::While, first, expr(c->expr()), block(c->block())};
    if (auto* c = as<Parser::ForContext>(context)) {
      return {Kind::For, word(c->NAME()), range(c->range()), block(c->block())};
    }

    if (auto* c = as<Parser::ReturnContext>(context)) return {Kind::Return, first, expr(c->expr())};
    if (auto* c = as<Parser::FailContext>(context)) {
      Statement failure{Kind::Fail, unquoted(c->STRING())};
      for (auto* shown : c->expr()) failure.value.operands.push_back(expr(shown));
      return failure;
    }

    if (auto* c = as<Parser::ActionsContext>(context)) return {Kind::Evaluate, first, actions(c)};
    return {first.text == "break" ? Kind::Break : Kind::Continue, first};
  }

  std::vector<Statement> block(Parser::BlockContext* context) {
    std::vector<Statement> statements;
    for (auto* each : context->statement()) statements.push_back(statement(each));
    return statements;
  }

  OrbitList slots(Parser::SlotsContext* context) const {
    OrbitList list{{}, span(context)};
    for (auto* slot : context->slot()) list.slots.push_back(word(slot->start));
    return list;
  }

  OrbitList orbit(Parser::OrbitContext* context) const {
    return context->slots() != nullptr ? slots(context->slots()) : OrbitList{{word(context->start)}, span(context)};
  }

  Simplex simplex(Parser::SimplexContext* context) const {
    const std::vector<Word> names = words(context->NAME());
    const bool labelled = context->label != nullptr;
    return {names[0],
            {names.begin() + 1, names.end() - (labelled ? 1 : 0)},
            labelled ? std::optional(names.back()) : std::nullopt,
            span(context)};
  }

  static void require(TerminalNode* word, const std::string& keyword) {
    if (word->getText() != keyword) throw WrongWord(word->getSymbol(), keyword);
  }

  Pattern pattern(Parser::PatternContext* context) const {
    Pattern result{.span = span(context)};
    for (auto* written : context->simplex()) result.simplices.push_back(simplex(written));

    if (auto* repetition = context->repetition()) {
      require(repetition->NAME(), "around");
      result.around = simplex(repetition->simplex());
    }

    for (auto* written : context->chain()) {
      Chain& chain = result.chains.emplace_back();
      for (auto* mention : written->node()) {
        chain.nodes.push_back({word(mention->NAME()), mention->HOOK() != nullptr, std::nullopt});
        if (mention->slots() != nullptr) chain.nodes.back().orbit = slots(mention->slots());
      }
      for (auto* arc : written->slot()) chain.arcs.push_back(word(arc->start));
    }
    return result;
  }

  Clause let(Parser::LetContext* context) {
    return {Clause::Kind::Let, word(context->NAME()), {}, expr(context->expr())};
  }

  void add_clause(Parser::ClauseContext* context, std::vector<Clause>& clauses) {
    using Kind = Clause::Kind;
    if (auto* c = as<Parser::LetClauseContext>(context)) clauses.push_back(let(c->let()));
    if (auto* c = as<Parser::WhenContext>(context))
      clauses.push_back({Kind::When, word(c->start), {}, expr(c->expr())});
    if (auto* c = as<Parser::EnsureContext>(context))
      clauses.push_back({Kind::Ensure, word(c->start), {}, expr(c->expr())});
    if (auto* c = as<Parser::YieldContext>(context)) {
      for (auto* value : c->expr()) clauses.push_back({Kind::Yield, word(c->start), {}, expr(value)});
    }
    if (auto* c = as<Parser::ReturnClauseContext>(context)) clauses.push_back({Kind::Return, word(c->NAME())});

    for (auto* setting : context->getRuleContexts<Parser::SettingContext>()) {
      clauses.push_back({setting->op->getText() == "=" ? Kind::Set : Kind::Add, word(setting->NAME(0)),
                         word(setting->NAME(1)), expr(setting->expr())});
    }
  }

  /// Fills in what only this kind of declaration has.
  Declaration::Kind specifics(Parser::DeclarationContext* context, Declaration& out) {
    using Kind = Declaration::Kind;

    if (auto* c = as<Parser::ImportContext>(context)) {
      if (c->STRING() == nullptr) return Kind::Import;
      out.name = unquoted(c->STRING());
      return Kind::ImportFile;
    }

    if (auto* c = as<Parser::EnumerationContext>(context)) {
      out.members = words(c->NAME());
      out.members.erase(out.members.begin());
      return Kind::Enumeration;
    }

    if (auto* c = as<Parser::EmbeddingContext>(context)) {
      for (auto* policy : c->policy()) out.policies.push_back({word(policy->NAME()), expr(policy->expr())});
      return Kind::Embedding;
    }

    if (auto* c = as<Parser::DerivedContext>(context)) {
      out.parameters.push_back({word(c->NAME(2)), {"dart", word(c->NAME(2)).span}, {}});
      return Kind::Derived;
    }

    if (auto* c = as<Parser::FunctionContext>(context)) {
      for (auto* each : c->let()) out.clauses.push_back(let(each));
      return Kind::Function;
    }

    // A rule is a rewrite, a redirection or an inverse.
    if (auto* c = context->getRuleContext<Parser::RewriteContext>(0)) {
      out.is_interaction = c->orbit() != nullptr;
      if (out.is_interaction) out.orbit = orbit(c->orbit());
      out.left = pattern(c->pattern(0));
      if (c->pattern().size() > 1) out.right = pattern(c->pattern(1));
      for (auto* clause : c->clause()) add_clause(clause, out.clauses);
      return Kind::Rule;
    }

    if (auto* c = context->getRuleContext<Parser::RedirectionContext>(0)) {
      require(c->NAME(1), "into");
      out.redirection = {word(c->NAME(0)), word(c->NAME(2))};
      return Kind::Rule;
    }

    if (auto* c = context->getRuleContext<Parser::InverseContext>(0)) {
      require(c->NAME(0), "inverse");
      out.inverse_of = word(c->NAME(1));
      if (c->ignored() != nullptr) out.ignored = words(c->ignored()->NAME());
      for (auto* clause : c->clause()) add_clause(clause, out.clauses);
      return Kind::Rule;
    }

    if (auto* c = as<Parser::ScriptContext>(context)) {
      out.body = block(c->block());
      return Kind::Script;
    }

    return as<Parser::KernelContext>(context) != nullptr ? Kind::Kernel : Kind::Constant;
  }

  void declare(Parser::DeclarationContext* context, const std::optional<Word>& only, std::vector<Declaration>& all) {
    if (auto* group = as<Parser::DimensionBlockContext>(context)) {
      for (auto* inner : group->declaration()) declare(inner, word(group->INT()), all);
      return;
    }

    Declaration out;
    out.only_dimension = only;
    out.documentation = documentation(context->start->getLine());

    // What all kinds share is found by position: the first name is the declaration's, and the second its type.
    const std::vector<Word> names = words(context->getTokens(Parser::NAME));
    if (!names.empty()) out.name = names[0];
    if (names.size() > 1) out.type = names[1];
    if (auto* on = context->getRuleContext<Parser::OrbitContext>(0)) out.orbit = orbit(on);
    if (auto* parameters = context->getRuleContext<Parser::ParametersContext>(0)) {
      for (auto* p : parameters->parameter())
        out.parameters.push_back({word(p->NAME(0)), word(p->NAME(1)), expr(p->expr())});
    }
    out.value = expr(context->getRuleContext<Parser::ExprContext>(0));

    out.kind = specifics(context, out);
    all.push_back(std::move(out));
  }

  const Source& source_;
  std::vector<std::string_view> lines_;
  std::size_t depth_ = 0;
};

}  // namespace

Span span_of(const Source& source, const antlr4::Token& token) {
  const std::size_t length = token.getStopIndex() + 1 - token.getStartIndex();
  return {&source, token.getLine(), token.getCharPositionInLine() + 1, std::max<std::size_t>(length, 1)};
}

File build_tree(const Source& source, Parser::ModuleContext& module) { return TreeBuilder(source).file(module); }

}  // namespace cleave::syntax
