#include "config/parsers/yaml_edit.h"

#include <yaml-cpp/yaml.h>

#include "base/text.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {
namespace {

YAML::Node LoadMapping(const std::string& text) {
  // This parse holds the text to the limits on nesting and size.
  ProblemList problems;
  const bool mapping = YamlValue::Parse(text, problems).is_mapping();
  if (problems.errors() > 0) Refuse("{}", problems.stored().front().Format("the configuration"));
  if (!mapping) Refuse("the configuration is not a mapping of keys to values");
  return YAML::Load(text);
}

/// Returns the offsets of a key's lines in a mapping that is written in lines. They reach to the
/// next key, except for the comments above that. Both offsets are the text's end for a missing key.
std::pair<std::size_t, std::size_t> LinesOf(const std::string& text, const YAML::Node& root,
                                            const std::string& key) {
  std::size_t begin = text.size();
  std::size_t end = text.size();
  for (const auto& entry : root) {
    const auto at = static_cast<std::size_t>(entry.first.Mark().pos);
    if (begin < at) end = std::min(end, at);
    if (entry.first.Scalar() == key) begin = at;
  }
  while (end > begin + 1) {
    const std::size_t line = text.rfind('\n', end - 2) + 1;
    if (line <= begin || (text[line] != '#' && text[line] != '\n')) break;
    end = line;
  }
  return {begin, end};
}

bool IsInLines(const YAML::Node& root) {
  return root.Style() != YAML::EmitterStyle::Flow && root.size() > 0 &&
         root.begin()->first.Mark().column == 0;
}

}  // namespace

std::string WithKeyOf(const std::string& text, const std::string& other,
                      const std::string& key) try {
  YAML::Node root = LoadMapping(text);
  const YAML::Node other_root = LoadMapping(other);
  const auto dump = [&](const YAML::Node& node) { return node[key] ? YAML::Dump(node[key]) : ""; };
  if (dump(root) == dump(other_root)) return text;
  if (!IsInLines(root)) {
    root.remove(key);
    if (other_root[key]) root[key] = other_root[key];
    root.SetStyle(YAML::EmitterStyle::Block);
    return YAML::Dump(root) + '\n';
  }
  std::string lines;
  if (IsInLines(other_root)) {
    const auto [begin, end] = LinesOf(other, other_root, key);
    lines = other.substr(begin, end - begin);
  } else if (other_root[key]) {
    YAML::Node only;
    only[key] = other_root[key];
    lines = YAML::Dump(only);
  }
  const auto ended = [](const std::string& part) {
    return part.empty() || part.ends_with('\n') ? part : part + '\n';
  };
  const auto [begin, end] = LinesOf(text, root, key);
  return ended(text.substr(0, begin)) + ended(lines) + text.substr(end);
} catch (const YAML::Exception& error) {
  Refuse("the configuration cannot be read: {}", Escape(error.msg, 200));
}

}  // namespace dotlight::config
