#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

#include "effects/media/fseq.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// Plays an FSEQ file, in a loop unless `PlayOnce` is called. It is not for the frame path: drawing
/// reads the disk, and throws `std::invalid_argument` at a damaged frame.
class Show final : public Visual {
 public:
  /// Opens a show. For each pixel of the canvas, `channels` has the first of its three channels,
  /// counted from 0, or `SIZE_MAX` for none. Throws `std::invalid_argument` if the file has none of
  /// them, unless `partial` says that the canvas is only a part of the zone that plays the show.
  Show(const std::filesystem::path& path, const std::vector<std::size_t>& channels,
       bool partial = false, ReserveMemory reserve = AllowAnyMemory);

  /// Makes the show hold its last frame.
  void PlayOnce() { once_ = true; }

  void Draw(Canvas& canvas, Moment moment) override;

  [[nodiscard]] double seconds() const {
    return static_cast<double>(file_.frame_count()) * file_.frame_seconds();
  }

 private:
  Fseq file_;
  bool once_ = false;
  /// The offset within a frame of each pixel's red, green and blue, or `SIZE_MAX` for none.
  std::vector<std::size_t> offsets_;
};

}  // namespace dotlight::effects
