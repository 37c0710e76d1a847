/// \file
/// A module's declarations as its manifest gives them to the runtime. Nothing here adds code to the program.
#pragma once

#include "gmap/manifest.h"
#include "plan/layout.h"

namespace cleave::plan {

gmap_internal::DeclaredEmbedding describe_embedding(Layout& layout, const check::EmbeddingInfo& info);
gmap_internal::DeclaredKernel describe_kernel(const check::Callable& kernel);

/// `entry` is the number of the entry that applies the rule, or runs the script.
Operator describe_rule(Layout& layout, const check::Rule& rule, int entry);
Operator describe_script(Layout& layout, const check::Script& script, int entry);

}  // namespace cleave::plan
