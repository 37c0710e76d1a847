#include <gmock/gmock.h>

#include <regex>

#include "runs.h"

namespace cleave::test {
namespace {

using nlohmann::json;

/// Each titled table's keys, and each of its keys' words.
void collect(const json& root, const json& schema, const std::string& name, scene::Vocabulary& found) {
  if (schema.contains("$ref"))
    collect(root, root[json::json_pointer(schema["$ref"].get<std::string>().substr(1))], name, found);
  if (schema.contains("items")) collect(root, schema["items"], name, found);
  for (const std::string choice : {"oneOf", "anyOf", "allOf"}) {
    for (const json& each : schema.value(choice, json::array())) collect(root, each, name, found);
  }
  for (const json& word : schema.value("enum", json::array())) found[name].insert(word.get<std::string>());
  if (!schema.contains("properties")) return;
  const std::string title = schema["title"];
  for (const auto& [key, value] : schema["properties"].items()) {
    found[title].insert(key);
    collect(root, value, std::string(title).append(" ").append(key), found);
  }
}

TEST(Schema, HasJustTheKeysAndWordsThatTheReaderHas) {
  scene::Vocabulary read;
  scene::parse_description(R"(simulation = {}
    collider = [{ sphere = 1 }]
    [[body]]
    sheet = [1, 1]
    material = "cloth"
    tear = {}
    [[body]]
    box = [1, 1, 1]
    method = "bem"
    material = { young = 1, density = 1, strength = 1, toughness = 1 }
    strength_field = { pattern = "noise" }
    toughness_field = { pattern = "noise" }
    region = [{ tag = 1, material = "glass", kernel = { along_surface = 2 } }]
    load = [{ tag = 1, traction = [1, 0, 0] }]
    crack = [{ disc = { radius = 1 } }]
    copies = [{}]
    fem = {}
    sph = {}
    bem = {})",
                           "scene.toml", std::nullopt, &read);
  const json schema = json::parse(read_file(source_dir() / "grammar/scene.schema.json"));
  scene::Vocabulary declared;
  collect(schema, schema, "", declared);
  for (const auto& [table, keys] : read) EXPECT_EQ(declared[table], keys) << table;
  EXPECT_EQ(declared.size(), read.size());
}

TEST(Schema, AcceptsEveryExampleAndRefusesAMisspeltKey) {
  const Outcome outcome = run_program({"/usr/bin/python3", "-c", R"(
import glob, json, jsonschema, tomllib
validator = jsonschema.Draft7Validator(json.load(open("grammar/scene.schema.json")))
validator.check_schema(validator.schema)
for name in glob.glob("examples/*.toml"):
    scene = tomllib.load(open(name, "rb"))
    validator.validate(scene)
scene["body"][0]["metod"] = "fem"
print(validator.is_valid(scene)))"},
                                      source_dir());
  EXPECT_EQ(outcome.out, "False\n") << outcome.err;
}

TEST(TextMate, HasEveryKeywordOfTheGrammar) {
  std::string patterns;
  const json colours = json::parse(read_file(source_dir() / "grammar/cleave.tmLanguage.json"));
  for (const json& pattern : colours["patterns"]) patterns += pattern["match"].get<std::string>();
  patterns = std::regex_replace(patterns, std::regex(R"(\\[a-z])"), " ");
  const std::string grammar = read_file(source_dir() / "grammar/Cleave.g4");
  const std::regex keyword("'([a-z]{2,})'");
  ASSERT_GT(std::distance(std::sregex_iterator(grammar.begin(), grammar.end(), keyword), {}), 20);
  for (std::sregex_iterator each(grammar.begin(), grammar.end(), keyword); each != std::sregex_iterator(); ++each)
    EXPECT_THAT(patterns, testing::ContainsRegex("\\b" + (*each)[1].str() + "\\b"));
}

}  // namespace
}  // namespace cleave::test
