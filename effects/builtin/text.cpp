#include "effects/effect.h"
#include "effects/text/font.h"

namespace dotlight::effects::builtin::text {
namespace {

constexpr std::array kParameters{
    param::Text("text", "Hello, wörld ♥", "What it says"),
    param::Palette("citrus"),
    param::Flag("scroll", true, "If not, it stands in the middle"),
    param::Size(),
};

void Render(Frame& frame) {
  const TextLine lettering(frame["text"].text);
  // Whole multiples of the font are the sharpest. Below that, the capitals are made to fit.
  const double fitted = frame.height < kCapitalRows
                            ? frame.height / kCapitalRows
                            : std::max(std::floor(frame.height / kFontRows), 1.0);
  const double scale = fitted * frame.size();
  const double width = static_cast<double>(lettering.width()) * scale;
  const double left = frame["scroll"].number != 0
                          ? frame.width - std::fmod(9 * scale * frame.seconds, width + frame.width)
                          : std::round((frame.width - width) / 2);
  const double top = std::floor((frame.height - kCapitalRows * scale) / 2) - 2 * scale;
  frame.Shade([&](Point point) {
    const double x = (point.column - left) / scale;
    // The root undoes gamma, so that a stroke keeps its light as it moves between two pixels.
    return frame.palette().Cycle(x / 80) *
           std::sqrt(lettering.Ink(x, (point.row - top) / scale, 1 / scale));
  });
}

}  // namespace

extern const Effect kEffect{"text", "A line of text that scrolls by", kParameters, Render};

}  // namespace dotlight::effects::builtin::text
