#include "config/parsers/yaml_edit.h"

#include <yaml-cpp/yaml.h>

#include <iomanip>
#include <map>
#include <set>
#include <span>
#include <sstream>
#include <utility>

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

/// Returns the value of a key as text, which is empty if the key is missing.
std::string Dumped(const YAML::Node& mapping, const std::string& key) {
  return mapping[key] ? YAML::Dump(mapping[key]) : "";
}

/// Returns the mapping in which the last key of `path` belongs, or an empty one if there is none.
YAML::Node ParentOf(YAML::Node node, const std::vector<std::string>& path) {
  for (const std::string& key : std::span(path).first(path.size() - 1)) {
    const YAML::Node child = std::as_const(node)[key];
    if (!child || !child.IsMap()) return YAML::Node(YAML::NodeType::Map);
    node.reset(child);
  }
  return node;
}

/// Finds the values to edit. An alias leads to a node that has been seen, which is skipped.
struct ValueFinder {
  void Visit(const YAML::Node& node) {
    if (!seen.emplace(node.Mark().pos, node.Type()).second) return;
    for (const auto& item : node) {
      if (node.IsSequence()) {
        Visit(item);
      } else if (!item.second.IsScalar()) {
        Visit(item.second);
      } else if (std::string value = edit(item.first.Scalar(), item.second.Scalar());
                 value != item.second.Scalar()) {
        found.try_emplace(item.second.Mark().pos, item.second, std::move(value));
      }
    }
  }

  const ValueEdit& edit;
  std::set<std::pair<int, int>> seen{};
  /// The key is the value's offset, and the last comes first.
  std::map<int, std::pair<YAML::Node, std::string>, std::greater<>> found{};
};

}  // namespace

std::string WithKeyOf(const std::string& given_text, const std::string& given_other,
                      const std::string& key) try {
  const std::string text = JoinSurrogates(given_text);
  const std::string other = JoinSurrogates(given_other);
  YAML::Node root = LoadMapping(text);
  const YAML::Node other_root = LoadMapping(other);
  if (Dumped(root, key) == Dumped(other_root, key)) return given_text;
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

std::string WithInnerKeyOf(const std::string& text, const std::string& other,
                           const std::vector<std::string>& path) {
  const YAML::Node root = LoadMapping(JoinSurrogates(text));
  YAML::Node parent = ParentOf(root, path);
  const YAML::Node other_parent = ParentOf(LoadMapping(JoinSurrogates(other)), path);
  const std::string& key = path.back();
  if (parent.size() == 0 || Dumped(parent, key) == Dumped(other_parent, key)) return text;
  if (other_parent[key]) {
    parent[key] = other_parent[key];
  } else {
    parent.remove(key);
  }
  return WithKeyOf(text, YAML::Dump(root), path.front());
}

std::string EditValues(const std::string& text, const ValueEdit& edit) {
  std::string edited = JoinSurrogates(text);
  const YAML::Node root = LoadMapping(edited);
  ValueFinder finder{edit};
  finder.Visit(root);
  if (finder.found.empty()) return text;
  for (auto& [offset, change] : finder.found) {
    auto& [node, value] = change;
    const std::size_t at = std::min(static_cast<std::size_t>(offset), edited.size());
    edited.replace(at, WrittenLength(std::string_view(edited).substr(at), node.Scalar()),
                   InQuotes(value));
    node = value;
  }
  // A value with an anchor, or one over several lines, cannot be replaced where it stands.
  const std::string reformatted = YAML::Dump(root) + '\n';
  return MeansTheSame(edited, reformatted) ? edited : reformatted;
}

std::string Reformatted(const std::string& text) {
  return YAML::Dump(LoadMapping(JoinSurrogates(text))) + '\n';
}

bool MeansTheSame(const std::string& text, const std::string& reformatted) try {
  return Reformatted(text) == reformatted;
} catch (const std::invalid_argument&) {
  return false;
}

std::size_t WrittenLength(std::string_view rest, const std::string& value) {
  rest = rest.substr(0, rest.find('\n'));
  if (!rest.starts_with('"') && !rest.starts_with('\''))
    return rest.starts_with(value) ? value.size() : 0;
  for (std::size_t at = 1; at < rest.size(); ++at) {
    if (rest[0] == '"' ? rest[at] == '\\' : rest.substr(at).starts_with("''")) {
      ++at;
    } else if (rest[at] == rest[0]) {
      return at + 1;
    }
  }
  return 0;
}

std::string InQuotes(const std::string& value) {
  std::ostringstream quoted;
  quoted << std::quoted(value);
  return quoted.str();
}

}  // namespace dotlight::config
