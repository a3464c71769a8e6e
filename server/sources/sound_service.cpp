#include "server/sources/sound_service.h"

#include <utility>

namespace dotlight::sources {

// The old input ends before the new one starts, because both may need the same device.
void SoundService::Configure(const std::optional<config::Sound>& settings) {
  if (std::exchange(settings_, settings) == settings) return;
  const auto replace = [this](std::unique_ptr<sound::SoundInput> next) {
    const std::scoped_lock lock(mutex_);
    return std::exchange(input_, std::move(next));
  };
  replace(nullptr);
  if (!settings) return;
  replace(std::make_unique<sound::SoundInput>(
      *settings, [this](const effects::Sound& sound) { loop_.SetSound(sound); }, clock_));
}

v1::GetSoundResponse SoundService::GetSound(const v1::GetSoundRequest& /*request*/) const {
  v1::GetSoundResponse response;
  const std::scoped_lock lock(mutex_);
  if (!input_) return response;
  const auto [state, source, problem, sound] = input_->Status();
  // The API lists the states in the same order, but starts at 1.
  response.mutable_status()->set_state(static_cast<v1::SoundState>(static_cast<int>(state) + 1));
  response.mutable_status()->set_source(source);
  response.mutable_status()->set_problem(problem);
  response.set_volume(sound.volume);
  response.mutable_bands()->Add(sound.bands.begin(), sound.bands.end());
  response.set_beat(static_cast<float>(sound.beat()));
  response.set_beats(sound.beats);
  return response;
}

void SoundService::Describe(v1::GetStatusResponse& status) const {
  if (const auto sound = GetSound({}); sound.has_status()) *status.mutable_sound() = sound.status();
}

}  // namespace dotlight::sources
