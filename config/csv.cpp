#include "config/csv.h"

#include <boost/tokenizer.hpp>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <sstream>

#include "config/text.h"

namespace dotlight::config {
namespace {

constexpr int kFormatVersion = 1;

std::vector<std::string> Split(const std::string& line, char separator) {
  using Separator = boost::escaped_list_separator<char>;
  std::vector<std::string> cells;
  for (const std::string& cell : boost::tokenizer(line, Separator("", {separator}, "\""))) {
    cells.emplace_back(Trim(cell));
  }
  return cells;
}

struct Header {
  char separator = ',';
  std::size_t width = 0;
  std::vector<std::size_t> places;  ///< Of the columns asked for.
};

std::optional<Header> ReadHeader(const std::string& line,
                                 std::span<const std::string_view> columns) {
  for (const char separator : {',', ';', '\t'}) {
    const auto cells = Split(Lowercase(line), separator);
    Header header{separator, cells.size(), {}};
    for (const std::string_view column : columns) {
      if (std::ranges::count(cells, column) != 1) break;
      header.places.push_back(
          static_cast<std::size_t>(std::ranges::find(cells, column) - cells.begin()));
    }
    if (header.places.size() == columns.size()) return header;
  }
  return std::nullopt;
}

void CheckVersion(std::string_view comment) {
  const std::string text = Lowercase(Trim(comment.substr(1)));
  constexpr std::string_view kKey = "version:";
  if (!text.starts_with(kKey)) return;
  const std::string version = text.substr(kKey.size(), text.find_first_of(",;\t\"") - kKey.size());
  if (ParseNumber(std::string(Trim(version))) != kFormatVersion) {
    Refuse("it is of version {}, but this Dotlight reads version {}", Quote(Trim(version)),
           kFormatVersion);
  }
}

}  // namespace

std::size_t CsvRow::Index(std::size_t column, std::string_view name, std::size_t count) const {
  // A spreadsheet may write 3 as 3,0. More digits than two could be thousands.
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
    // A spreadsheet's #REF! or #N/A is a broken cell, not a comment.
    const bool broken = header && std::isupper(static_cast<unsigned char>(line[first + 1])) != 0;
    if (line[first] == '#' && !broken) {
      CheckVersion(std::string_view(line).substr(first));
    } else if (!header) {
      header = ReadHeader(line, columns);
    } else {
      auto cells = Split(line, header->separator);
      while (cells.size() > header->width && cells.back().empty()) cells.pop_back();
      if (cells.size() > header->width) {
        Refuse("line {} has {} cells, but the header has {}; write decimals with a point", number,
               cells.size(), header->width);
      }
      cells.resize(header->width);
      CsvRow& row = rows.emplace_back(CsvRow{number, {}});
      for (const std::size_t place : header->places) row.cells.push_back(cells[place]);
    }
  }
  if (!header)
    Refuse("it needs a header with each of the columns {} once", fmt::join(columns, ", "));
  return rows;
}

}  // namespace dotlight::config
