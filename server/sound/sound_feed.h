#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <string>

#include "server/sound/follower.h"

namespace dotlight::sound {

struct SoundStatus {
  enum class State : std::uint8_t { kHearing, kSilent, kLost };

  State state = State::kSilent;
  std::string source;   ///< The device, or the address that sends packets.
  std::string problem;  ///< Why the sound is lost.
  effects::Sound sound;
};

/// Passes on the levels of a source, and lets them fade when the source stops. Any thread may call
/// the methods.
class SoundFeed {
 public:
  using Publish = std::function<void(const effects::Sound&)>;

  /// `when_lost` is the problem of a source that gives no levels and names no cause.
  SoundFeed(Publish publish, std::string when_lost, TimePoint now);

  /// Takes a measurement. Returns the smoothed volume.
  float Add(const Levels& levels, const std::string& source, TimePoint now);
  /// Reports why the source gives no levels, until the next measurement.
  void Fail(std::string problem);
  /// Moves the fade of a source that has stopped. Returns the pause until the next call.
  Duration Update(TimePoint now);
  /// Publishes silence, and after that nothing more.
  void Close();

  [[nodiscard]] SoundStatus Status(TimePoint now) const;

 private:
  void Follow(const Levels& levels, TimePoint now);

  mutable std::mutex mutex_;
  Publish publish_;
  std::string when_lost_;
  Follower follower_;
  std::string source_;
  std::string failure_;
  TimePoint measured_at_;
  TimePoint followed_at_;
};

}  // namespace dotlight::sound
