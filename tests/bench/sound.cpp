// Reads 48 kHz samples of 16 bits from standard input, and prints the time in seconds at which the
// analysis reports each beat.

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "server/sound/analyzer.h"

int main() try {
  dotlight::sound::Analyzer analyzer(48'000, -55);
  std::vector<std::int16_t> samples(analyzer.block_size());
  std::vector<float> block(samples.size());
  for (int blocks = 1; std::fread(samples.data(), 2, samples.size(), stdin) == samples.size();
       ++blocks) {
    std::ranges::transform(samples, block.begin(), [](float sample) { return sample / 32'768; });
    if (analyzer.Analyze(block).beat) fmt::print("{}\n", blocks / 100.0);
  }
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
