#include "server/sound/sound_feed.h"

#include <utility>

namespace dotlight::sound {
namespace {

using namespace std::chrono_literals;

/// After this long without a measurement the levels fade. Wi-Fi often delays packets by 100 ms.
constexpr Duration kFadeAfter = 250ms;
constexpr Duration kFadeStep = 15ms;
constexpr Duration kLostAfter = 2500ms;

}  // namespace

SoundFeed::SoundFeed(Publish publish, std::string when_lost, TimePoint now)
    : publish_(std::move(publish)), when_lost_(std::move(when_lost)), measured_at_(now) {}

float SoundFeed::Add(const Levels& levels, const std::string& source, TimePoint now) {
  const std::scoped_lock lock(mutex_);
  measured_at_ = now;
  source_ = source;
  failure_.clear();
  Follow(levels, now);
  return follower_.sound().volume;
}

void SoundFeed::Fail(std::string problem) {
  const std::scoped_lock lock(mutex_);
  failure_ = std::move(problem);
}

Duration SoundFeed::Update(TimePoint now) {
  const std::scoped_lock lock(mutex_);
  if (follower_.at_rest()) return kFadeAfter;
  if (now < measured_at_ + kFadeAfter) return measured_at_ + kFadeAfter - now;
  // The fade begins now, and not when the last measurement came.
  followed_at_ = std::max(followed_at_, measured_at_ + kFadeAfter);
  Follow({}, now);
  return kFadeStep;
}

void SoundFeed::Close() {
  const std::scoped_lock lock(mutex_);
  if (publish_) std::exchange(publish_, nullptr)({});
}

SoundStatus SoundFeed::Status(TimePoint now) const {
  using enum SoundStatus::State;
  const std::scoped_lock lock(mutex_);
  SoundStatus status{follower_.at_rest() ? kSilent : kHearing, source_, failure_,
                     follower_.sound()};
  if (status.problem.empty() && now - measured_at_ > kLostAfter) status.problem = when_lost_;
  if (!status.problem.empty()) status.state = kLost;
  return status;
}

void SoundFeed::Follow(const Levels& levels, TimePoint now) {
  follower_.Update(levels, now - std::exchange(followed_at_, now));
  if (publish_) publish_(follower_.sound());
}

}  // namespace dotlight::sound
