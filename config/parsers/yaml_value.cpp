#include "config/parsers/yaml_value.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

#include "base/nesting.h"
#include "base/text.h"

namespace dotlight::config {
namespace {

constexpr std::size_t kMaxTextBytes = 255;
/// The limit bounds the time that the search for duplicate keys takes, which is quadratic.
constexpr std::size_t kMaxKeys = 256;
/// yaml-cpp takes about 500 bytes for each key and value.
constexpr std::size_t kMaxNodes = 100'000;

Position PositionOf(const YAML::Mark& mark) {
  return {.line = mark.line + 1, .column = mark.column + 1};
}

std::string Describe(const YAML::Node& node) {
  if (node.IsScalar()) return Quote(node.Scalar());
  if (node.IsSequence()) return node.size() == 0 ? "an empty list" : "a list";
  return node.IsMap() ? "a set of keys" : "empty";
}

/// Reports the first line that is indented with a tab, and returns whether there is one. yaml-cpp
/// would report such a tab as some unrelated syntax error, or not at all.
bool ReportTabs(std::string_view text, ProblemList& problems) {
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string_view::npos || text[start] == '{') return false;  // JSON allows tabs.
  for (int line = 1; !text.empty(); ++line) {
    const std::string_view row = text.substr(0, text.find('\n'));
    const std::size_t content = row.find_first_not_of(" \t");
    const std::size_t tab = row.find('\t');
    if (content != std::string_view::npos && row[content] != '#' && tab < content) {
      problems.Add(Severity::kError, {line, static_cast<int>(tab) + 1},
                   "this line is indented with a tab; YAML needs spaces");
      return true;
    }
    text.remove_prefix(std::min(row.size() + 1, text.size()));
  }
  return false;
}

struct PastLimit {
  YAML::Mark mark;
  std::string message;
};

/// Makes a trial parse that stores nothing. It throws `PastLimit` past the limits on nesting and
/// size. It also throws if two documents start at the same position: at a stray comma, yaml-cpp
/// returns empty documents for ever, so `YAML::LoadAll` would fill the memory.
void CheckShape(const std::string& text) {
  struct ShapeChecker final : YAML::EventHandler {
    using Mark = const YAML::Mark&;
    using Text = const std::string&;
    using Style = YAML::EmitterStyle::value;

    void OnDocumentStart(Mark mark) override {
      if (std::exchange(last_start, mark.pos) == mark.pos)
        throw YAML::ParserException(mark, "a stray character");
    }
    // NOLINTBEGIN(readability-named-parameter)
    void OnDocumentEnd() override {}
    void OnNull(Mark mark, YAML::anchor_t) override { Count(mark); }
    void OnAlias(Mark mark, YAML::anchor_t) override { Count(mark); }
    void OnScalar(Mark mark, Text, YAML::anchor_t, Text) override { Count(mark); }
    void OnSequenceStart(Mark mark, Text, YAML::anchor_t, Style) override { Enter(mark); }
    void OnSequenceEnd() override { --depth; }
    void OnMapStart(Mark mark, Text, YAML::anchor_t, Style) override { Enter(mark); }
    void OnMapEnd() override { --depth; }
    // NOLINTEND(readability-named-parameter)

    void Enter(Mark mark) {
      Count(mark);
      if (++depth <= kMaxNesting) return;
      throw PastLimit{
          mark,
          fmt::format("lists and keys are nested too deeply; the limit is {} levels", kMaxNesting)};
    }

    void Count(Mark mark) {
      if (++nodes > kMaxNodes)
        throw PastLimit{mark, fmt::format("there are too many values; the limit is {}", kMaxNodes)};
    }

    std::size_t nodes = 0;
    std::size_t depth = 0;
    int last_start = -1;
  } checker;
  std::istringstream stream(text);
  for (YAML::Parser parser(stream); parser.HandleNextDocument(checker);) {
  }
}

}  // namespace

std::string JoinSurrogates(std::string text) {
  if (!Trim(text).starts_with('{')) return text;
  const auto code_unit = [&](std::size_t at) {
    const bool escape = at + 6 <= text.size() && text.compare(at, 2, "\\u") == 0;
    return static_cast<unsigned>(escape ? ParseNumber("0x" + text.substr(at + 2, 4)).value_or(0)
                                        : 0);
  };
  for (std::size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 2)) {
    // The subtraction is unsigned, so any value outside a surrogate range gives 0x400 or more.
    const unsigned high = code_unit(at) - 0xD800;
    const unsigned low = code_unit(at + 6) - 0xDC00;
    if (high < 0x400 && low < 0x400)
      text.replace(at, 12, fmt::format("\\U{:08X}", 0x10000 + (high << 10 | low)));
  }
  return text;
}

YamlValue::YamlValue(ProblemList& problems, std::string name, Position position,
                     const YAML::Node* node)
    : problems_(&problems),
      name_(std::move(name)),
      position_(position),
      node_(node == nullptr ? nullptr : std::make_shared<YAML::Node>(*node)) {}

YamlValue YamlValue::Parse(const std::string& source, ProblemList& problems) {
  const std::string text = JoinSurrogates(source);
  const auto fail = [&](Position position, std::string message) {
    problems.Add(Severity::kError, position, std::move(message));
  };
  try {
    if (!ReportTabs(text, problems)) {
      CheckShape(text);
      std::vector<YAML::Node> documents;
      for (const YAML::Node& document : YAML::LoadAll(text)) {
        if (!document.IsNull()) documents.push_back(document);
      }
      if (documents.size() == 1) {
        return {problems, "the file", PositionOf(documents[0].Mark()), documents.data()};
      }
      if (documents.empty()) {
        fail({1, 1}, "the file is empty");
      } else {
        fail(PositionOf(documents[1].Mark()),
             "a second YAML document starts here; there must be only one");
      }
    }
  } catch (const PastLimit& error) {
    fail(PositionOf(error.mark), error.message);
  } catch (const YAML::Exception& error) {
    const auto rest = std::string_view(text).substr(
        std::min(static_cast<std::size_t>(error.mark.pos), text.size()));
    fail(
        PositionOf(error.mark),
        fmt::format("this is not valid YAML: {} at {}", Escape(error.msg, kMaxTextBytes),
                    rest.empty() ? "the end of the file" : Quote(rest.substr(0, rest.find('\n')))));
  }
  return {problems, "the file", {}, nullptr};
}

Position YamlValue::start() const { return PositionOf(node_->Mark()); }

bool YamlValue::is_list() const { return node_ && node_->IsSequence(); }

bool YamlValue::is_mapping() const { return node_ && node_->IsMap(); }

void YamlValue::Error(std::string message) const {
  problems_->Add(Severity::kError, position_, std::move(message));
}

void YamlValue::Warn(std::string message) const {
  problems_->Add(Severity::kWarning, position_, std::move(message));
}

std::optional<std::string> YamlValue::Text(std::string_view expected) const {
  auto text = Scalar(expected);
  if (!text) return text;
  if (text->empty() || text->size() > kMaxTextBytes) {
    ReportMismatch(fmt::format("text of 1 to {} bytes", kMaxTextBytes));
  } else if (!IsPrintable(*text)) {
    ReportMismatch("one line of text", "if it looks right, save the file as UTF-8");
  } else {
    return text;
  }
  return std::nullopt;
}

std::optional<bool> YamlValue::Flag() const {
  if (!node_) return std::nullopt;
  if (bool flag = false; YAML::convert<bool>::decode(*node_, flag)) return flag;
  ReportMismatch("true or false");
  return std::nullopt;
}

std::optional<double> YamlValue::Number(double min, double max) const {
  const std::string expected = fmt::format("a number from {} to {}", min, max);
  const auto text = Scalar(expected);
  if (!text) return std::nullopt;
  const auto value = ParseNumber(*text);
  if (value && *value >= min && *value <= max) return value;
  const bool comma = text->find(',') != std::string::npos;
  ReportMismatch(expected, comma ? "write decimals with a point, and lists in [brackets]" : "");
  return std::nullopt;
}

std::optional<double> YamlValue::WholeNumber(double min, double max, std::string_view hint) const {
  const std::string expected = min == max
                                   ? fmt::format("{:.0f}", min)
                                   : fmt::format("a whole number from {:.0f} to {:.0f}", min, max);
  const auto text = Scalar(expected);
  if (!text) return std::nullopt;
  const auto value = ParseNumber(*text);
  // "400.000" means 400 in some countries and 400000 in others, so it is refused.
  const bool grouped = text->ends_with(".000");
  const bool whole = value && *value == std::floor(*value) && !grouped;
  if (whole && *value >= min && *value <= max) return value;
  ReportMismatch(expected, whole ? hint : "");
  return std::nullopt;
}

std::optional<std::size_t> YamlValue::Choice(std::span<const std::string_view> choices) const {
  const auto text = Scalar("a single value");
  if (!text) return std::nullopt;
  const auto found = std::ranges::find(choices, Lowercase(*text), Lowercase);
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  Error(fmt::format("{} cannot be {}; {}", name_, Quote(*text), Suggest(*text, choices)));
  return std::nullopt;
}

bool YamlValue::is_empty_list() const { return is_list() && node_->size() == 0; }

std::vector<YamlValue> YamlValue::List(std::size_t max) const {
  std::vector<YamlValue> items;
  if (!node_) return items;
  if (!is_list() || node_->size() == 0) {
    ReportMismatch("a list of at least one item",
                   node_->IsMap() ? "start each item with '- '" : "");
  } else if (node_->size() > max) {
    Error(fmt::format("{} has {} items; the limit is {}", name_, node_->size(), max));
  } else {
    for (const YAML::Node& item : *node_) {
      items.push_back({*problems_, "an item of " + name_, PositionOf(item.Mark()), &item});
    }
  }
  return items;
}

std::vector<YamlValue> YamlValue::OneOrList(std::size_t max) const {
  return !node_ || is_list() ? List(max) : std::vector{*this};
}

YamlMapping YamlValue::Keys(const std::vector<std::string_view>& known) const {
  YamlMapping section(*this);
  if (!ExpectMapping(*known.begin())) {
    // A value of the wrong type has been reported, so its required keys are not reported as well.
    if (node_ && !node_->IsNull()) section.owner_.node_ = nullptr;
    return section;
  }
  for (auto& [key, value] : Entries()) {
    if (std::ranges::find(known, key) != known.end()) {
      section.entries_.emplace_back(key, std::move(value));
      continue;
    }
    // YAML reads "{x:6}" as one key with no value.
    const bool joined = key.find(':') != std::string::npos;
    value.Error(fmt::format("unknown key {}; {}", Quote(key),
                            joined ? "put a space after the colon" : Suggest(key, known)));
  }
  return section;
}

std::vector<std::pair<std::string, YamlValue>> YamlValue::Entries() const {
  std::vector<std::pair<std::string, YamlValue>> entries;
  if (!ExpectMapping("name")) return entries;
  for (const auto& entry : *node_) {
    const std::string& key = entry.first.Scalar();
    YamlValue value(*problems_, Quote(key), PositionOf(entry.first.Mark()), &entry.second);
    const auto earlier = std::ranges::find(entries, key, &std::pair<std::string, YamlValue>::first);
    if (earlier == entries.end()) {
      entries.emplace_back(key, std::move(value));
    } else {
      value.Error(fmt::format("{} is already set on line {}", value.name_, earlier->second.line()));
    }
  }
  return entries;
}

std::optional<std::chrono::nanoseconds> YamlValue::Time(double min, double max) const {
  const auto seconds = Number(min, max);
  if (!seconds) return std::nullopt;
  return std::chrono::round<std::chrono::nanoseconds>(std::chrono::duration<double>(*seconds));
}

void YamlValue::Try(const std::function<void()>& action, const std::string& prefix) const {
  try {
    action();
  } catch (const std::invalid_argument& error) {
    Error(prefix + error.what());
  }
}

bool YamlValue::ExpectMapping(std::string_view example) const {
  if (!node_ || node_->IsNull()) return false;
  if (node_->IsMap() && node_->size() <= kMaxKeys) return true;
  ReportMismatch(fmt::format("{}keys such as '{}: ...'", node_->IsMap() ? "a few " : "", example));
  return false;
}

std::optional<std::string> YamlValue::Scalar(std::string_view expected) const {
  if (!node_) return std::nullopt;
  if (node_->IsScalar()) return node_->Scalar();
  ReportMismatch(expected);
  return std::nullopt;
}

void YamlValue::ReportMismatch(std::string_view expected, std::string_view hint) const {
  Error(fmt::format("{} must be {}, but is {}{}{}", name_, expected, Describe(*node_),
                    hint.empty() ? "" : "; ", hint));
}

YamlValue YamlMapping::operator[](std::string_view key) const {
  for (const auto& [name, value] : entries_) {
    if (name == key) return value;
  }
  return {*owner_.problems_, Quote(key), owner_.position_, nullptr};
}

void YamlMapping::Forbid(const std::vector<std::string_view>& keys, std::string_view owner) const {
  for (const std::string_view key : keys) {
    if (const YamlValue value = (*this)[key])
      value.Error(fmt::format("{} has no '{}'", owner, key));
  }
}

YamlValue YamlMapping::Required(std::string_view key, std::string_view hint) const {
  YamlValue value = (*this)[key];
  if (owner_ && !value) {
    value.Error(
        fmt::format("{} needs '{}'{}{}", owner_.name_, key, hint.empty() ? "" : ": ", hint));
  }
  return value;
}

}  // namespace dotlight::config
