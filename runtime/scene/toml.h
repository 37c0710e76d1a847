/// \file
/// The text of a scene. This header brings in toml++, so few files include it.
#pragma once

#include <toml++/toml.h>

#include <string>

#include "scene/document.h"

namespace cleave::scene {

/// `name` stands for the text in messages. Throws InputError, with the line, the column and often a hint.
toml::table parse_toml(std::string text, const std::string& name);

Node to_node(const toml::node& given);

}  // namespace cleave::scene
