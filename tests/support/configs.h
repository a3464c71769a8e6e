#pragma once

#include <stdexcept>
#include <string>

#include "config/yaml/load.h"

namespace dotlight::test {

/// Returns all problems, one on each line, formatted as if the file were named "f".
inline std::string FormatProblems(const config::LoadResult& loaded) {
  std::string text;
  for (const auto& problem : loaded.problems.stored()) text += problem.Format("f") + "\n";
  return text;
}

/// Loads a configuration. If it has an error, throws an exception that lists the problems.
inline config::Config MustLoad(const std::string& yaml, const config::I2cSpeedProbe& probe = {}) {
  const config::LoadResult loaded = config::LoadText(yaml, probe);
  if (!loaded.config) throw std::runtime_error(FormatProblems(loaded));
  return *loaded.config;
}

/// Returns a configuration with VSYNC and one chip on SPI. The chip has `keys` and is on line 6.
/// `more` is appended.
inline std::string OneChip(const std::string& keys = "part: LP5860, max_current_ma: 10",
                           const std::string& more = "") {
  return "version: 1\n"
         "vsync: {chip: gpiochip0, line: 25}\n"
         "buses:\n"
         "  - type: spi\n"
         "    chips:\n"
         "      - {device: /dev/spidev0.0, " +
         keys + "}\n" + more;
}

}  // namespace dotlight::test
