#pragma once

#include <string>
#include <vector>

namespace cleave::render {

struct Picture {
  std::string png;  // its bytes; if they are none, only the label is shown
  std::string label;
};

/// The bytes of a PNG with each picture made small, under its label.
std::string draw_contact_sheet(const std::vector<Picture>& pictures);

}  // namespace cleave::render
