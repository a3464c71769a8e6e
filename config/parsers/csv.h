#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dotlight::config {

struct CsvRow {
  int line = 0;
  std::vector<std::string> cells;  ///< Trimmed, in the order of the columns asked for.

  /// A cell that must be a whole number below `count`. `name` is its column's.
  [[nodiscard]] std::size_t Index(std::size_t column, std::string_view name,
                                  std::size_t count) const;
};

/// Reads the named columns of a table as spreadsheets save it: separated by commas, semicolons or
/// tabs, in any order and letter case, among other columns, and below any title. Empty rows and
/// those that start with # are skipped; "# version: 1" may state the format. Throws
/// `std::invalid_argument`, worded for the user.
std::vector<CsvRow> ReadCsv(const std::string& text, std::span<const std::string_view> columns);

}  // namespace dotlight::config
