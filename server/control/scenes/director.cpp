#include "server/control/scenes/director.h"

#include <spdlog/spdlog.h>

#include <utility>

#include "server/control/scenes/collections.h"

namespace dotlight::control {
namespace {

using namespace std::chrono_literals;

constexpr Duration kTickInterval = 500ms;
constexpr Duration kRefreshInterval = 400ms;

std::filesystem::path LibraryFolder(const config::Config& config, const StateFolder& state) {
  return config.library.empty() ? state.path() : config.library;
}

}  // namespace

Director::Director(Parts parts)
    : parts_(std::move(parts)),
      store_(parts_.folder, parts_.clock),
      state_(store_.Load()),
      library_(LibraryFolder(parts_.config, parts_.folder), parts_.config.canvas),
      stagehand_(parts_.config, library_, parts_.engine),
      uploads_(library_.media_folder(), parts_.config.canvas) {
  if (state_.has_brightness()) parts_.board.SetBrightness(state_.brightness().value());
  Resume();
  Tick();
  // Nothing has been shown yet, so there is nothing to fade from.
  stagehand_.EndFade();
  Refresh();
}

void Director::Reconfigure(const config::Config& before) {
  const config::Config& config = parts_.config;
  const std::scoped_lock lock(mutex_);
  if (before.library != config.library || before.canvas != config.canvas) {
    library_ = Library(LibraryFolder(config, parts_.folder), config.canvas);
    uploads_.StartOver(library_.media_folder(), config.canvas);
  }
  // The scene that fades out may not fit the canvas.
  stagehand_.EndFade();
  cue_built_.reset();
  if (before.wall.has_value() == config.wall.has_value()) {
    Refresh();
  } else {
    Resume();
  }
  const bool idle = !state_.has_scene() && state_.playlist().empty();
  if (idle && (before.idle != config.idle || before.idle_arguments != config.idle_arguments))
    Play(IdleScene(), "", {Now(), config.scene_fade, WallOrigin()});
  ++revision_;
  Summarize();
}

Duration Director::Tick() {
  // On the half second, so that the schedule acts on time.
  TimePoint next =
      parts_.clock.Now() + kTickInterval - parts_.system_now().time_since_epoch() % kTickInterval;
  {
    const std::scoped_lock lock(mutex_);
    const TimePoint now = parts_.clock.Now();
    if (now - refreshed_at_ >= kRefreshInterval) {
      refreshed_at_ = now;
      tzset();
      Reload();
    }
    const std::time_t second = std::chrono::system_clock::to_time_t(parts_.system_now());
    if (std::exchange(scheduled_at_, second) != second) FollowSchedule(second);
    FollowCue();
    FollowPlaylist();
    if (!state_.playlist().empty())
      next = std::min(next, parts_.clock.Now() + (entry_due_ - Now()));
    stagehand_.Tick(Now(), {static_cast<double>(UtcOffset(second)), StageTime({})});
    Summarize();
  }
  store_.Tick();
  uploads_.Tick(parts_.clock.Now());
  return next - parts_.clock.Now();
}

void Director::Describe(v1::GetStatusResponse& status) const {
  const std::scoped_lock lock(summary_mutex_);
  status.MergeFrom(summary_);
}

void Director::Change(bool transient, const std::function<std::function<void()>(State&)>& edit) {
  {
    const std::scoped_lock lock(mutex_);
    State next = state_;
    std::function<void()> act;
    Checked([&] { act = edit(next); });
    if (next.ByteSizeLong() > state_.ByteSizeLong()) SceneStore::CheckFits(next);
    state_ = std::move(next);
    if (act) act();
    ++revision_;
    store_.Offer(state_);
    Summarize();
  }
  if (const std::error_code error = transient ? std::error_code() : store_.Flush()) {
    throw ApiError(ErrorCode::kInternal,
                   "the change has taken effect, but could not be saved: " + error.message());
  }
}

std::function<void()> Director::Choose(State& state, const v1::Cue& cue) {
  Check(cue, state);
  Reload();
  auto built = stagehand_.Build(cue.scene(), PalettesOf(state), Stagehand::Occasion::kAsked, Now(),
                                OriginOf(cue));
  if (!IsDue(cue)) {
    *state.mutable_cue() = cue;
    return [this, built = std::move(built)] { cue_built_ = built; };
  }
  state.clear_cue();
  // So that the size of what is to be saved is known beforehand.
  if (cue.playlist().empty()) *state.mutable_scene() = cue.scene();
  return [this, cue, built = std::move(built)] {
    cue_built_.reset();
    Take(cue, built);
  };
}

void Director::Dim(State& state, double brightness) {
  if (brightness > 0) state.clear_lit_brightness();
  if (brightness == 0 && state.brightness().value() > 0)
    state.set_lit_brightness(state.brightness().value());
  state.mutable_brightness()->set_value(brightness);
}

void Director::Play(const v1::Scene& scene, const std::string& preset, Stagehand::Entrance entrance,
                    std::optional<Stagehand::Built> built) {
  scene_ = scene;
  preset_ = preset;
  ++revision_;
  if (!built)
    built = stagehand_.Build(scene_, PalettesOf(state_), Stagehand::Occasion::kKept, Now(),
                             entrance.origin);
  // Unless its start is stated, the time that it took to load is no part of its fade.
  if (entrance.origin.value_or(TimePoint()) == TimePoint())
    entrance.begin = std::max(entrance.begin, Now());
  stagehand_.Show(std::move(*built), entrance, Now());
}

void Director::Reload() {
  if (!library_.Refresh()) return;
  Refresh();
  ++revision_;
}

void Director::Refresh() {
  cue_built_.reset();
  stagehand_.Refresh(scene_, PalettesOf(state_), Now());
}

void Director::Summarize() {
  v1::GetStatusResponse summary;
  for (const v1::Layer& layer : scene_.layers()) {
    if (!layer.has_live()) summary.set_effect(layer.has_media() ? layer.media() : layer.effect());
  }
  summary.set_catalog_revision(revision_);
  const double lit = std::max(state_.brightness().value(), state_.lit_brightness());
  summary.set_lit_brightness(lit > 0 ? lit : 1);
  summary.set_preset(preset_);
  summary.set_playlist(state_.playlist());
  for (const std::string& problem : stagehand_.Problems()) {
    summary.add_scene_problems(problem);
    // A playlist comes by the same one again and again.
    if (logged_.size() < kMaxKept && logged_.insert(problem).second) spdlog::error("{}", problem);
  }
  const std::scoped_lock lock(summary_mutex_);
  summary_ = std::move(summary);
}

v1::Scene Director::IdleScene() const {
  v1::Scene scene;
  v1::Layer& layer = *scene.add_layers();
  layer.set_effect(std::string(parts_.config.idle->name));
  for (const auto& [name, text] : parts_.config.idle_arguments)
    (*layer.mutable_parameters())[name].set_string_value(text);
  return scene;
}

}  // namespace dotlight::control
