#include "server/cli/terminal.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dotlight::cli {
namespace {

effects::Size TerminalSize(int descriptor) {
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row < 2)
    return {80, 24};
  return {size.ws_col, size.ws_row};
}

}  // namespace

ProgressBar::~ProgressBar() {
  if (!shown_.empty()) fmt::print(stderr, "\n");
}

void ProgressBar::Show(double done, std::string_view note) {
  if (isatty(STDERR_FILENO) == 0) return;
  const long room = static_cast<long>(TerminalSize(STDERR_FILENO).width) - std::ssize(note) - 8;
  const long width = std::clamp(room, 4L, 40L);
  const long filled = std::lround(done * static_cast<double>(width));
  std::string line = "\r";
  for (long cell = 0; cell < width; ++cell) line += cell < filled ? "█" : "░";
  line += fmt::format(" {:3.0f}%  {}\x1b[K", 100 * done, note);
  if (std::exchange(shown_, line) != line) fmt::print(stderr, "{}", line);
}

std::string DrawInText(std::string_view rgb, effects::Size size) {
  const effects::Size cells = TerminalSize(STDOUT_FILENO);
  double scale =
      std::min({4.0, static_cast<double>(cells.width) / static_cast<double>(size.width),
                2 * static_cast<double>(cells.height - 1) / static_cast<double>(size.height)});
  if (scale > 1) scale = std::floor(scale);
  const auto scaled = [&](std::size_t length) {
    return std::max<std::size_t>(1, static_cast<std::size_t>(scale * static_cast<double>(length)));
  };
  const effects::Size drawn{scaled(size.width), scaled(size.height)};
  const auto color = [&](std::size_t x, std::size_t y) {
    const std::size_t at =
        3 * (y * size.height / drawn.height * size.width + x * size.width / drawn.width);
    const auto channel = [&](std::size_t index) {
      return static_cast<std::uint8_t>(rgb.at(at + index));
    };
    return fmt::format("2;{};{};{}", channel(0), channel(1), channel(2));
  };

  std::string text;
  for (std::size_t y = 0; y < drawn.height; y += 2) {
    for (std::size_t x = 0; x < drawn.width; ++x) {
      text += fmt::format("\x1b[38;{}{}m▀", color(x, y),
                          y + 1 < drawn.height ? ";48;" + color(x, y + 1) : "");
    }
    text += "\x1b[0m\n";
  }
  return text;
}

}  // namespace dotlight::cli
