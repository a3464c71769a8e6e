#include "server/light/store.h"

#include <google/protobuf/util/message_differencer.h>

#include <tuple>
#include <utility>

#include "config/chip_edits.h"
#include "server/light/checks.h"

namespace dotlight::light {
namespace {

constexpr const char* kFile = "scenes.json";
constexpr unsigned kVersion = 1;

/// Checks a loaded state, because somebody may have edited the file. Scenes are not checked here,
/// but when they are played.
void CheckAll(const v1::SceneState& state) {
  config::CheckFraction("brightness", state.brightness().value());
  config::CheckFraction("litBrightness", state.lit_brightness());
  TimeOf(state.start_time());
  TimeOf(state.choice_time());
  TimeOf(state.off_time());
  Check(state.cue(), state);
  for (const v1::Preset& preset : state.presets()) Check(preset);
  for (const v1::Palette& palette : state.palettes()) Check(palette);
  for (const v1::Playlist& playlist : state.playlists()) Check(playlist, state);
  for (const v1::ScheduleEntry& entry : state.schedule()) Check(entry, state);
  if (!state.playlist().empty()) FindMessage(state.playlists(), "playlist", state.playlist());
}

}  // namespace

Store::~Store() { std::ignore = Flush(); }

v1::SceneState Store::Load() {
  v1::SceneState state;
  folder_.Load(kFile, kVersion, state, [&] { CheckAll(state); });
  state.set_version(kVersion);
  const std::scoped_lock lock(write_mutex_);
  written_ = std::make_shared<v1::SceneState>(state);
  return state;
}

v1::SceneState Store::Parse(const std::string& text) {
  v1::SceneState state;
  StateFolder::Parse(text, kVersion, state);
  CheckAll(state);
  CheckFits(state);
  return state;
}

void Store::CheckFits(const v1::SceneState& state) {
  if (StateFolder::Fits(state)) return;
  Refuse(ErrorCode::kResourceExhausted,
         "the saved scenes would be past their limit of 4 MiB; delete some");
}

void Store::Submit(std::shared_ptr<const v1::SceneState> state) {
  const std::scoped_lock lock(submit_mutex_);
  const TimePoint now = clock_.Now();
  if (!std::exchange(submitted_, std::move(state))) deadline_ = now + kMaxDelay;
  due_ = std::min(now + kSettleTime, deadline_);
}

// A write is slow and wears an SD card, so callers share writes. They queue on `write_mutex_`, and
// each writes the newest state, not its own. So a caller that had to wait either finds its change
// already written, or writes it together with all later changes. `submit_mutex_` is held only for
// short moments, so that `Submit` never waits for the disk.
std::error_code Store::Flush() {
  const std::scoped_lock writing(write_mutex_);
  // A state that equals the one on the disk needs no write. After an error the disk does not hold
  // `written_`, so the comparison does not apply.
  const auto has_changes = [&] {
    const std::scoped_lock lock(submit_mutex_);
    if (submitted_ && !error_ &&
        google::protobuf::util::MessageDifferencer::Equals(*submitted_, *written_))
      submitted_.reset();
    return submitted_ != nullptr;
  };
  if (!has_changes()) return error_;

  // The state is taken after this pause, so that changes made during the pause share the write.
  clock_.SleepUntil(written_at_ + kWriteInterval);
  {
    const std::scoped_lock lock(submit_mutex_);
    written_ = std::exchange(submitted_, nullptr);
  }
  error_ = folder_.Save(kFile, *written_);
  written_at_ = clock_.Now();
  const std::scoped_lock lock(submit_mutex_);
  // A failed state is submitted again, unless a newer one waits.
  if (error_ && !submitted_) {
    submitted_ = written_;
    due_ = deadline_ = written_at_ + kRetryInterval;
  }
  return error_;
}

Duration Store::FlushIfDue() {
  const auto time_left = [this] {
    // A write that is under way may still fail, so its end is awaited.
    const std::scoped_lock writing(write_mutex_);
    const std::scoped_lock lock(submit_mutex_);
    return submitted_ ? due_ - clock_.Now() : kNever;
  };
  if (time_left() <= Duration()) std::ignore = Flush();
  return time_left();
}

}  // namespace dotlight::light
