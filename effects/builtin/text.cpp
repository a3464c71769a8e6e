#include "effects/effect.h"
#include "effects/text/text_line.h"

namespace dotlight::effects::builtin::text {
namespace {

constexpr std::array kParameters{
    param::Text("text", "Hello, wörld ♥", "What it says"),
    param::Palette("citrus"),
    param::Flag("scroll", true, "If not, it stands in the middle"),
    param::Size(),
    param::Color("color", "#000000", "One plain colour, in place of the palette; black for none"),
};

void Render(Frame& frame) {
  const TextLine& line = *frame["text"].line;
  // The line is sharpest at whole multiples of its size. If the canvas is too short, the capitals
  // are scaled down to fit.
  const double fitted =
      frame.height < kCapitalRows
          ? frame.height / kCapitalRows
          : std::max(std::floor(frame.height / static_cast<double>(line.rows)), 1.0);
  const double scale = fitted * frame.size();
  const double width = static_cast<double>(line.width()) * scale;
  const double speed = 9 * scale * line.factor;
  const double left = frame["scroll"].number != 0
                          ? frame.width - std::fmod(speed * frame.seconds, width + frame.width)
                          : std::round((frame.width - width) / 2);
  const double top =
      std::floor((frame.height - line.capital_rows() * scale) / 2) - line.capital_top() * scale;
  const Rgb color = frame["color"].color;
  const bool plain = color.ToColor() != Color();
  frame.Shade([&](Point point) {
    const double x = (point.column - left) / scale;
    // The square root roughly undoes gamma, so that a stroke keeps its brightness as it moves
    // between two pixels.
    return (plain ? color : frame.palette().Cycle(x / (80 * line.factor))) *
           std::sqrt(line.Ink(x, (point.row - top) / scale, 1 / scale));
  });
}

}  // namespace

extern const Effect kEffect{"text", "A line of text that scrolls by", kParameters, Render};

}  // namespace dotlight::effects::builtin::text
