/// \file
/// Entries: the only functions that the runtime calls. All have the signature of abi::Entry, which is (context,
/// arguments, result), where the last two are arrays of words.
#pragma once

#include <vector>

#include "cleave/abi.h"
#include "plan/ir.h"
#include "plan/layout.h"

namespace cleave::plan {

/// What an entry passes to its function between the context and the arguments.
enum class LeadingArgument {
  None,
  ApplyMode,    // for a rule
  ResultArray,  // for a function that writes its result itself
};

/// An entry that unpacks the arguments, calls `callee`, and stores anything that it returns in result[0].
/// `fixed` stands for the last words of the arguments, which the entry then does not read. A C++ compiler can so
/// specialise the callee to them.
ir::Function entry_function(Layout& layout, const ir::Function& callee, LeadingArgument leading,
                            const std::vector<abi::Word>& fixed);

/// The entry that computes every derived value of the map.
ir::Function refresh_entry_function(Layout& layout);

}  // namespace cleave::plan
