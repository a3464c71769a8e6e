#include "server/light/store.h"

#include <google/protobuf/util/message_differencer.h>

#include <set>
#include <tuple>
#include <utility>

#include "base/nesting.h"
#include "config/chip_edits.h"
#include "server/common/names.h"
#include "server/library/descriptions.h"
#include "server/light/checks.h"

namespace dotlight::light {
namespace {

constexpr const char* kFile = "scenes.json";
constexpr unsigned kVersion = 1;
/// A full file that the daemon has saved has over 12 bytes for each value. A denser text would take
/// far more memory.
constexpr std::size_t kMaxValues = StateFolder::kMaxFileBytes / 12;

/// Checks a loaded state, because somebody may have edited the file. Scenes are not checked here,
/// but when they are played.
void CheckAll(const v1::SceneState& state) {
  config::CheckFraction("brightness", state.brightness().value());
  config::CheckFraction("litBrightness", state.lit_brightness());
  TimeOf(state.start_time());
  TimeOf(state.choice_time());
  TimeOf(state.off_time());
  TimeOf(state.schedule_record().chosen_scene().start_time());
  config::CheckFraction("chosenBrightness", state.schedule_record().chosen_brightness());
  Check(state.cue(), state);
  for (const v1::Preset& preset : state.presets()) Check(preset);
  for (const v1::Palette& palette : state.palettes()) Check(palette);
  for (const v1::Playlist& playlist : state.playlists()) Check(playlist, state);
  for (const v1::ScheduleEntry& entry : state.schedule()) Check(entry, state);
  if (!state.playlist().empty()) FindMessage(state.playlists(), "playlist", state.playlist());
}

void CheckList(const char* what, const auto& list) {
  CheckCount(what, list.size());
  std::set<std::string> names;
  for (const auto& item : list) {
    CheckName(item.name());
    if (!names.insert(item.name()).second) Refuse("two {} are called {}", what, Quote(item.name()));
  }
}

void CheckLimits(const Named<v1::Layer>& layers) {
  for (const v1::Layer& layer : layers) {
    if (layer.parameters().size() > effects::Script::kMaxParameters)
      Refuse("a layer has at most {} parameters", effects::Script::kMaxParameters);
    library::ToArguments(layer.parameters());
  }
}

void CheckLimits(const v1::Scene& scene) {
  scenes::SceneBuilder::CheckLayerCount(scene);
  CheckLimits(scene.layers());
}

/// Holds a state to the limits that the API has for each change.
void CheckLimits(const v1::SceneState& state) {
  CheckList("palettes", state.palettes());
  CheckList("presets", state.presets());
  CheckList("playlists", state.playlists());
  CheckCount("entries", state.schedule_size());
  CheckCount("tunings", state.tunings_size());
  CheckCount("recent scenes", state.recent_scenes_size());
  CheckLimits(state.tunings());
  CheckLimits(state.scene());
  CheckLimits(state.cue().scene());
  CheckLimits(state.schedule_record().chosen_scene().scene());
  for (const v1::Preset& preset : state.presets()) CheckLimits(preset.scene());
  for (const v1::Scene& scene : state.recent_scenes()) CheckLimits(scene);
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
  if (CheckJsonNesting(text) > kMaxValues) Refuse("it is past the limit of {} values", kMaxValues);
  v1::SceneState state;
  StateFolder::Parse(text, kVersion, state);
  CheckLimits(state);
  CheckAll(state);
  if (StateFolder::ToText(state).size() > StateFolder::kMaxFileBytes) CheckFits(state);
  return state;
}

void Store::Replace(const v1::SceneState& state, FileTransaction& files,
                    const std::function<void()>& commit) {
  const std::scoped_lock writing(write_mutex_);
  files.Add(folder_.path() / kFile).Append(StateFolder::ToText(state));
  written_ = nullptr;
  commit();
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
    if (submitted_ && written_ && !error_ &&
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
