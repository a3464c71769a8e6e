#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dotlight::config {

struct CsvRow {
  int line = 0;
  std::vector<std::string> cells;  ///< The trimmed cells, in the order of the requested columns.

  /// Returns a cell as a whole number, which must be below `count`. `name` is the column's name for
  /// the error message.
  [[nodiscard]] std::size_t Index(std::size_t column, std::string_view name,
                                  std::size_t count) const;
};

/// Reads the named columns of a table as spreadsheets save it. Commas, semicolons or tabs may
/// separate the cells. The columns may be in any order and letter case, among other columns, and
/// below a title. Empty rows and # comments are skipped; "# version: 1" may state the format.
/// Throws `std::invalid_argument`, with a message for the user.
std::vector<CsvRow> ReadCsv(const std::string& text, std::span<const std::string_view> columns);

}  // namespace dotlight::config
