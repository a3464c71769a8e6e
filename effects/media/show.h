#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

#include "effects/media/fseq.h"
#include "effects/visual.h"

namespace dotlight::effects {

/// Plays an FSEQ file in a loop. It is not for the frame path: drawing reads the disk, and throws
/// `std::invalid_argument` at a damaged frame.
class Show final : public Visual {
 public:
  /// `channels` has, for each pixel of the canvas, the first of its three: counted from 0, or
  /// `SIZE_MAX` for none. Throws `std::invalid_argument` if the show has none of them, unless they
  /// are only `some` of those that are played.
  Show(const std::filesystem::path& path, const std::vector<std::size_t>& channels,
       bool some = false);

  void Draw(Canvas& canvas, Moment moment) override;

  [[nodiscard]] double seconds() const {
    return static_cast<double>(file_.frame_count()) * file_.frame_seconds();
  }

 private:
  Fseq file_;
  std::vector<std::size_t> places_;  ///< In a frame, of each pixel's red, green and blue.
};

}  // namespace dotlight::effects
