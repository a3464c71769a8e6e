#pragma once

#include <stdexcept>
#include <string>

#include "config/yaml/load.h"

namespace dotlight::test {

/// All diagnostics, a line each, as for a file named "f".
inline std::string Messages(const config::LoadResult& loaded) {
  std::string text;
  for (const auto& problem : loaded.problems.kept()) text += problem.Format("f") + "\n";
  return text;
}

/// Throws with the diagnostics if there is an error.
inline config::Config MustLoad(const std::string& yaml, const config::I2cSpeedProbe& probe = {}) {
  const config::LoadResult loaded = config::LoadText(yaml, probe);
  if (!loaded.config) throw std::runtime_error(Messages(loaded));
  return *loaded.config;
}

/// A file with VSYNC and one chip on SPI, which has `keys` and is on line 6. `more` follows it.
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
