#include "check/builtins.h"

#include <map>

namespace cleave::check {
namespace {

/// One letter for each parameter, then for the result: Bool, Int, Real, Vec3, Mat3, and u for Vec2.
const std::map<std::string_view, std::vector<std::string_view>>& table() {
  static const std::vector<std::string_view> additive{"iii", "rrr", "uuu", "vvv", "mmm"};
  static const std::vector<std::string_view> ordered{"iib", "rrb"};
  static const std::vector<std::string_view> component{"ur", "vr", "mv"};
  static const std::map<std::string_view, std::vector<std::string_view>> all{
      {"+", additive},
      {"-", additive},
      {"*", {"iii", "rrr", "ruu", "uru", "rvv", "vrv", "rmm", "mrm", "mvv", "mmm"}},
      {"/", {"iii", "rrr", "uru", "vrv", "mrm"}},
      {"%", {"iii", "rrr"}},
      {"neg", {"ii", "rr", "uu", "vv", "mm"}},
      {"not", {"bb"}},
      {"<", ordered},
      {"<=", ordered},
      {">", ordered},
      {">=", ordered},
      {".x", component},
      {".y", component},
      {".z", {"vr", "mv"}},
      {"abs", {"ii", "rr", "uu", "vv"}},
      {"min", additive},
      {"max", additive},
      {"sqrt", {"rr"}},
      {"floor", {"rr"}},
      {"exp", {"rr"}},
      {"log", {"rr"}},
      {"sin", {"rr"}},
      {"cos", {"rr"}},
      {"tan", {"rr"}},
      {"asin", {"rr"}},
      {"acos", {"rr"}},
      {"atan2", {"rrr"}},
      {"pow", {"rrr"}},
      {"real", {"ir", "rr"}},
      {"int", {"ii", "bi", "ri"}},
      {"vec2", {"rru"}},
      {"vec3", {"rrrv"}},
      {"dot", {"uur", "vvr"}},
      {"cross", {"vvv"}},
      {"norm", {"ur", "vr", "mr"}},
      {"normalize", {"uu", "vv"}},
      {"mat3", {"vvvm"}},
      {"identity", {"m"}},
      {"outer", {"vvm"}},
      {"transpose", {"mm"}},
      {"trace", {"mr"}},
      {"det", {"mr"}},
      {"orient", {"vvvi", "vvvvi"}},
      {"incircle", {"vvvvi"}},
      {"insphere", {"vvvvvi"}},
  };
  return all;
}

}  // namespace

std::vector<Signature> builtin_signatures(std::string_view name) {
  const auto found = table().find(name);
  if (found == table().end()) return {};

  // The letters stand in the order of Type::Kind.
  const auto kind = [](char letter) { return static_cast<Type::Kind>(std::string_view("birvmdu").find(letter)); };
  std::vector<Signature> signatures;
  for (const std::string_view letters : found->second) {
    Signature& signature = signatures.emplace_back(Signature{{}, kind(letters.back())});
    for (const char letter : letters.substr(0, letters.size() - 1)) signature.parameters.push_back(kind(letter));
  }
  return signatures;
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names{"sum",   "mean", "count", "any",     "all",    "free", "same",
                                 "alike", "push", "watch", "forward", "normal", "seam"};
  for (const auto& [name, signatures] : table()) names.emplace_back(name);
  return names;
}

}  // namespace cleave::check
