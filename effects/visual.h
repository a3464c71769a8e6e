#pragma once

#include "effects/canvas.h"
#include "effects/frame.h"

namespace dotlight::effects {

/// Which clock makes a visual's picture change, if any.
enum class Motion : std::uint8_t {
  kNone,
  kOwnTime,  ///< The picture follows the visual's own time, so it stands still at a speed of 0.
  kAlways,
  kSound,  ///< The picture follows the sound, and is black in silence.
};

/// Anything that a scene can show: an effect, a script, a picture or a show.
class Visual {
 public:
  virtual ~Visual() = default;

  /// Sets every pixel. Unless its class says otherwise, a visual is safe on the frame path: it does
  /// not allocate, block or throw.
  virtual void Draw(Canvas& canvas, Moment moment) = 0;

  [[nodiscard]] virtual Motion motion() const { return Motion::kAlways; }
};

}  // namespace dotlight::effects
