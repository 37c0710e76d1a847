/// \file
/// Cells of a CSV file that a spreadsheet will open.
#pragma once

#include <string>

namespace cleave::run {

/// A cell for text, quoted as RFC 4180 has it. An apostrophe goes before whatever a spreadsheet might take for a
/// formula, a number, a date or a truth value, and before text that starts with one, so dropping it gives the text
/// back.
std::string csv_text(const std::string& text);

}  // namespace cleave::run
