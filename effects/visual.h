#pragma once

#include "effects/canvas.h"
#include "effects/frame.h"

namespace dotlight::effects {

/// What a picture changes with.
enum class Motion : std::uint8_t {
  kNone,
  kOwnTime,  ///< It stands at a speed of 0.
  kAlways,
};

/// Anything that a scene can show: an effect, a script, a picture or a show.
class Visual {
 public:
  virtual ~Visual() = default;

  /// Sets every pixel. Unless it says otherwise, a visual is fit for the frame path: it neither
  /// allocates, blocks nor throws.
  virtual void Draw(Canvas& canvas, Moment moment) = 0;

  [[nodiscard]] virtual Motion motion() const { return Motion::kAlways; }
};

}  // namespace dotlight::effects
