#include "config/parsers/csv.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <sstream>

#include "base/text.h"

namespace dotlight::config {
namespace {

constexpr int kTableVersion = 1;
constexpr int kMaxLinesInRow = 32;

/// Splits a line into trimmed cells. Returns nothing if the line ends inside a quoted cell. A quote
/// in the middle of an unquoted cell is an ordinary character.
std::optional<std::vector<std::string>> Split(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  bool may_open = true;
  char previous = 0;
  for (const char character : line) {
    if (character == '"' && (quoted || may_open)) {
      if (!quoted && previous == '"') cells.back() += '"';
      quoted = !quoted;
      may_open = true;
    } else if (character == separator && !quoted) {
      cells.emplace_back();
      may_open = true;
    } else {
      cells.back() += character;
      may_open = may_open && character == ' ';
    }
    previous = character;
  }
  for (std::string& cell : cells) cell = std::string(Trim(cell));
  return quoted ? std::nullopt : std::optional(cells);
}

struct Header {
  char separator = ',';
  std::size_t width = 0;
  std::vector<std::size_t> indices;  ///< The cell index of each requested column.
};

/// Returns whether a row that starts with # is a comment. It may instead be data: a spreadsheet
/// error such as #REF! or #N/A, or text in an extra column, such as the name of a keyboard's # key.
/// `mark` is the index of the #.
bool IsComment(std::string_view line, std::size_t mark, const Header& header) {
  if (mark + 1 < line.size() && std::isupper(static_cast<unsigned char>(line[mark + 1])) != 0)
    return false;
  const auto cells = Split(line, header.separator);
  return std::ranges::min(header.indices) == 0 || !cells ||
         cells->size() <= std::ranges::max(header.indices) ||
         (*cells)[header.indices.back()].empty();
}

/// Reads the row that starts with `line`. If a quoted cell contains line breaks, it reads more
/// lines from `rest` and advances the line `number`.
CsvRow ReadRow(std::string line, std::istream& rest, int& number, const Header& header) {
  CsvRow row{number, {}};
  auto split = Split(line, header.separator);
  for (std::string more; !split; split = Split(line += " " + more, header.separator)) {
    if (++number - row.line == kMaxLinesInRow || !std::getline(rest, more))
      Refuse("line {} opens a quote that is not closed", row.line);
  }
  std::vector<std::string>& cells = *split;
  while (cells.size() > header.width && cells.back().empty()) cells.pop_back();
  if (cells.size() <= std::ranges::max(header.indices)) {
    Refuse("line {} has only {} of the header's {} cells", row.line, cells.size(), header.width);
  }
  if (cells.size() > header.width) {
    Refuse("line {} has {} cells, but the header has {}; write decimals with a point", row.line,
           cells.size(), header.width);
  }
  for (const std::size_t index : header.indices) row.cells.push_back(cells[index]);
  return row;
}

std::optional<Header> ReadHeader(const std::string& line,
                                 std::span<const std::string_view> columns) {
  for (const char separator : {',', ';', '\t'}) {
    auto cells = Split(Lowercase(line), separator).value_or(std::vector<std::string>());
    if (std::ranges::count(cells, "color") == 0) std::ranges::replace(cells, "colour", "color");
    Header header{separator, cells.size(), {}};
    for (const std::string_view column : columns) {
      if (std::ranges::count(cells, column) != 1) break;
      header.indices.push_back(
          static_cast<std::size_t>(std::ranges::find(cells, column) - cells.begin()));
    }
    if (header.indices.size() == columns.size()) return header;
  }
  return std::nullopt;
}

void CheckVersion(std::string_view comment) {
  const std::string text = Lowercase(Trim(comment.substr(1)));
  constexpr std::string_view kKey = "version:";
  if (!text.starts_with(kKey)) return;
  const std::string version = text.substr(kKey.size(), text.find_first_of(",;\t\"") - kKey.size());
  if (ParseNumber(std::string(Trim(version))) != kTableVersion) {
    Refuse("it is of version {}, but this Dotlight reads version {}", Quote(Trim(version)),
           kTableVersion);
  }
}

}  // namespace

std::size_t CsvRow::Index(std::size_t column, std::string_view name, std::size_t count) const {
  // A spreadsheet may write 3 as 3,0 or 3,00. Three zeros are not removed, as they could mean 3000.
  std::string text = cells[column];
  if (text.ends_with(",0") || text.ends_with(",00")) text.erase(text.rfind(','));
  const double value = ParseNumber(text).value_or(-1);
  if (value < 0 || value >= static_cast<double>(count) || value != std::floor(value)) {
    Refuse("on line {}, '{}' must be a whole number from 0 to {}, but is {}", line, name, count - 1,
           Quote(cells[column]));
  }
  return static_cast<std::size_t>(value);
}

std::vector<CsvRow> ReadCsv(const std::string& text, std::span<const std::string_view> columns) {
  std::vector<CsvRow> rows;
  std::optional<Header> header;
  std::istringstream stream(text);
  int number = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    const std::size_t first = line.find_first_not_of(" \t,;\"");
    if (first == std::string::npos) continue;
    if (line[first] == '#' && (!header || IsComment(line, first, *header))) {
      CheckVersion(std::string_view(line).substr(first));
    } else if (!header) {
      header = ReadHeader(line, columns);
    } else {
      rows.push_back(ReadRow(line, stream, number, *header));
    }
  }
  if (!header)
    Refuse("it needs a header with each of the columns {} once", fmt::join(columns, ", "));
  return rows;
}

}  // namespace dotlight::config
