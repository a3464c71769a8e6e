#include "server/scenes/scene_store.h"

#include <google/protobuf/util/message_differencer.h>

#include <tuple>
#include <utility>

#include "base/text_file.h"
#include "config/chip_edits.h"
#include "server/scenes/checks.h"

namespace dotlight::scenes {
namespace {

constexpr const char* kFile = "scenes.json";
constexpr unsigned kVersion = 1;

/// Somebody may have edited the file. Scenes are checked as they are played.
void CheckAll(const v1::SceneState& state) {
  config::Fraction("brightness", state.brightness().value());
  config::Fraction("litBrightness", state.lit_brightness());
  TimeOf(state.start_time());
  TimeOf(state.choice_time());
  Check(state.cue(), state);
  for (const v1::Palette& palette : state.palettes()) Check(palette);
  for (const v1::Playlist& playlist : state.playlists()) Check(playlist, state);
  for (const v1::ScheduleEntry& entry : state.schedule()) Check(entry, state);
  if (!state.playlist().empty()) FindMessage(state.playlists(), "playlist", state.playlist());
}

}  // namespace

SceneStore::~SceneStore() { std::ignore = Flush(); }

v1::SceneState SceneStore::Load() {
  v1::SceneState state;
  folder_.Load(kFile, kVersion, state, [&] { CheckAll(state); });
  state.set_version(kVersion);
  const std::scoped_lock lock(write_mutex_);
  return written_ = state;
}

void SceneStore::CheckFits(const v1::SceneState& state) {
  if (StateFolder::Fits(state)) return;
  throw ApiError(ErrorCode::kResourceExhausted,
                 "the saved scenes would be past their limit of 4 MiB; delete some");
}

void SceneStore::Submit(const v1::SceneState& state) {
  const std::scoped_lock lock(submit_mutex_);
  submitted_ = state;
  submitted_at_ = clock_.Now();
}

// Whoever waits here while another writes finds their change written, or shares the next write.
std::error_code SceneStore::Flush() {
  const std::scoped_lock writing(write_mutex_);
  const auto has_changes = [&] {
    const std::scoped_lock lock(submit_mutex_);
    if (submitted_ && !error_ &&
        google::protobuf::util::MessageDifferencer::Equals(*submitted_, written_))
      submitted_.reset();
    return submitted_.has_value();
  };
  if (!has_changes()) return error_;

  clock_.SleepUntil(written_at_ + kWriteInterval);
  {
    const std::scoped_lock lock(submit_mutex_);
    written_ = std::exchange(submitted_, std::nullopt).value_or(written_);
  }
  error_ = folder_.Save(kFile, written_);
  written_at_ = clock_.Now();
  const std::scoped_lock lock(submit_mutex_);
  if (error_ && !submitted_) {
    submitted_ = written_;
    submitted_at_ = written_at_ + kRetryInterval - kSettleTime;
  }
  return error_;
}

void SceneStore::FlushIfSettled() {
  std::unique_lock lock(submit_mutex_);
  const bool settled = submitted_ && clock_.Now() - submitted_at_ >= kSettleTime;
  lock.unlock();
  if (settled) std::ignore = Flush();
}

}  // namespace dotlight::scenes
