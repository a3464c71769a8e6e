#pragma once

#include <future>
#include <memory>
#include <thread>

#include "config/sound.h"
#include "server/sound/sound_feed.h"

namespace dotlight::sound {

/// Gets the sound from the configured source, and opens that source again whenever it fails.
class SoundInput {
 public:
  /// `publish` is called by one thread at a time, and never after the destructor. `clock` must
  /// outlive this object.
  SoundInput(const config::Sound& settings, SoundFeed::Publish publish, Clock& clock);
  ~SoundInput();
  SoundInput(const SoundInput&) = delete;
  SoundInput& operator=(const SoundInput&) = delete;

  /// Any thread may call this.
  [[nodiscard]] SoundStatus Status() const;

 private:
  bool made_up_;
  Clock& clock_;
  std::shared_ptr<SoundFeed> feed_;
  std::future<void> source_ended_;
  std::jthread source_thread_;
  std::jthread fade_thread_;
};

}  // namespace dotlight::sound
