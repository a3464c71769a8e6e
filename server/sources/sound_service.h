#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "dotlight/v1/controller.pb.h"
#include "server/frame/frame_loop.h"
#include "server/sound/sound_input.h"

namespace dotlight::sources {

/// Runs the configured sound input, and gives its sound to the frame loop.
class SoundService {
 public:
  /// The arguments must outlive the service.
  SoundService(frame::FrameLoop& loop, Clock& clock) : loop_(loop), clock_(clock) {}

  /// Starts, restarts or stops the input, if the settings have changed. Only one thread at a time
  /// may call this.
  void Configure(const std::optional<config::Sound>& settings);

  // Any thread may call these.
  [[nodiscard]] v1::GetSoundResponse GetSound(const v1::GetSoundRequest& request) const;
  void Describe(v1::GetStatusResponse& status) const;

 private:
  frame::FrameLoop& loop_;
  Clock& clock_;
  std::optional<config::Sound> settings_;
  mutable std::mutex mutex_;  ///< Guards `input_`.
  std::unique_ptr<sound::SoundInput> input_;
};

}  // namespace dotlight::sources
