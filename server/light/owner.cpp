#include "server/light/owner.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/memory.h"
#include "server/common/timestamp.h"
#include "server/library/descriptions.h"
#include "server/light/checks.h"
#include "server/light/choice.h"
#include "server/light/playing.h"
#include "server/light/remembered.h"
#include "server/light/schedule.h"
#include "server/light/sleep_timer.h"

namespace dotlight::light {
namespace {

using scenes::OnError;
using scenes::SceneBuilder;

constexpr std::chrono::milliseconds kShortestEntry{500};
/// The memory for pictures that no scene uses. A playlist will want its pictures again, so while
/// one plays they may take half of the budget instead.
constexpr std::size_t kCacheBytes = 4 * kMebibyte;

}  // namespace

Owner::Owner(std::shared_ptr<const config::Config> config, Parts parts)
    : parts_(std::move(parts)),
      context_{std::move(config), parts_.library.contents(), {}, &parts_.loader} {
  Commit(Apply({parts_.store.Load()}, {Started(), NextNumber()}, Now(), context_));
}

Owner::Outcome Owner::Make(Change& change, bool may_wait) {
  if (change.number == 0) change.number = NextNumber();
  FollowLibrary();
  Outcome outcome = Load(change);
  State next = Apply(*state_, change, Now(), context_);
  if (may_wait && !std::ranges::all_of(outcome.awaited, &loading::Load::done)) return outcome;
  if (next.counts.catalog != state_->counts.catalog &&
      !std::holds_alternative<Restored>(change.what) &&
      next.saved.ByteSizeLong() > state_->saved.ByteSizeLong())
    Store::CheckFits(next.saved);
  Commit(std::move(next));
  outcome.awaited.clear();
  return outcome;
}

Owner::Outcome Owner::Load(const Change& change) const {
  std::optional<v1::Cue> cue;
  if (const auto* request = std::get_if<v1::SetLightRequest>(&change.what);
      request != nullptr && !Overtaken(change))
    cue = CueOf(*request, *state_, context_);
  if (const auto* request = std::get_if<v1::SavePresetRequest>(&change.what))
    *cue.emplace().mutable_scene() = request->scene();
  if (!cue) return {};
  for (const v1::Layer& content : deleting_) {
    if (Uses(cue->scene(), content))
      Refuse(ErrorCode::kNotFound, "{} is being deleted", Quote(ContentName(content)));
  }
  // A playlist is played even if one of its entries cannot be.
  const SceneBuilder builder(context_);
  return {builder.Request(FirstScene(*cue, state_->saved),
                          cue->playlist().empty() ? OnError::kThrow : OnError::kReport),
          builder.WarningOf(cue->scene())};
}

void Owner::Commit(State next) {
  const auto before = std::exchange(state_, std::make_shared<const State>(std::move(next)));
  const auto rose = [&](std::uint64_t State::Counts::* count) {
    return state_->counts.*count != before->counts.*count;
  };
  if (rose(&State::Counts::saves)) parts_.store.Submit({state_, &state_->saved});
  const Level level = state_->level();
  if (level != before->level() || state_->fade != before->fade)
    parts_.chips.SetLight(level.brightness(), state_->fade, level.switched_off);
  if (rose(&State::Counts::wakes)) parts_.chips.EndStandbyOfAll();

  if (rose(&State::Counts::catalog)) {
    const TimePoint now = Now().scene();
    const config::Palettes old = std::exchange(context_.palettes, PalettesOf(state_->saved));
    if (rose(&State::Counts::starts))
      switcher_.SwitchTo(state_->playing.scene, state_->playing.transition, now);
    if (old != context_.palettes) switcher_.Rebuild(now);
    LoadUpcoming();
  }
  UpdateScene();
  if (scene_set_by_.exchange(state_->set_by.scene) != state_->set_by.scene)
    parts_.loader.changes().Notify();
  if (rose(&State::Counts::saves) || rose(&State::Counts::catalog)) changes_.Notify();
}

Duration Owner::Update() {
  using namespace std::chrono_literals;
  zone_ = HostTimeZone();
  FollowLibrary();
  const Clocks now = Now();
  Commit(Apply(*state_, {Passed(), NextNumber()}, now, context_));
  const Duration held = entry_held_until_ - now.steady;
  // Daylight saving changes on a full minute, and effects must then get the new local time.
  return std::min({NextDue(*state_, Passed(), now, *context_.config),
                   switcher_.TimeUntilUpdate(now.scene()), held > 0s ? held : kNever,
                   1min - now.system.time_since_epoch() % 1min}) -
         (parts_.clock.Now() - now.steady);
}

void Owner::Reconfigure(std::shared_ptr<const config::Config> config) {
  Change change{Reconfigured{std::exchange(context_.config, std::move(config))}};
  context_.library = parts_.library.contents();
  ++library_revision_;
  // The scene that is fading out may not fit the new canvas.
  switcher_.EndFade();
  switcher_.Rebuild(Now().scene());
  Make(change);
}

void Owner::TrimCache() const {
  const std::size_t half = parts_.loader.workers().budget.limit() / 2;
  parts_.loader.TrimCache(state_->saved.playlist().empty() ? kCacheBytes : half);
}

void Owner::BeginDeleting(const v1::Layer& content) {
  CheckContentUnused(content, *state_);
  deleting_.push_back(content);
}

void Owner::EndDeleting(const v1::Layer& content) {
  deleting_.erase(std::ranges::find_if(deleting_, std::bind_front(SameContent, content)));
}

void Owner::Describe(v1::GetStatusResponse& status) const {
  const auto& [scene, preset, transition] = state_->playing;
  if (TopLayer(scene) >= 0) status.set_effect(ContentName(scene.layers(TopLayer(scene))));
  status.set_preset(preset);
  status.set_playlist(state_->saved.playlist());
  status.set_lit_brightness(state_->level().lit);
  if (state_->saved.has_off_time()) *status.mutable_off_time() = ToTimestamp(OffTime(*state_));
  status.set_scene_loading(switcher_.loading());
  for (const std::string& problem : Problems()) status.add_scene_problems(problem);
  status.set_library_revision(library_revision_);
  status.set_catalog_revision(library_revision_ + state_->counts.catalog);
}

v1::GetScenesResponse Owner::GetScenes(const v1::GetScenesRequest& /*request*/) const {
  const v1::SceneState& saved = state_->saved;
  v1::GetScenesResponse scenes = Remembered(*state_, context_);
  *scenes.mutable_scene() = state_->playing.scene;
  scenes.set_preset(state_->playing.preset);
  scenes.set_playlist(saved.playlist());
  *scenes.mutable_presets() = saved.presets();
  *scenes.mutable_playlists() = saved.playlists();
  *scenes.mutable_schedule() = saved.schedule();
  if (saved.has_cue()) *scenes.mutable_cue() = saved.cue();
  if (saved.has_choice_time()) *scenes.mutable_choice_time() = saved.choice_time();
  DescribeSchedule(saved, Now(), *context_.config, scenes);
  return scenes;
}

v1::ListPalettesResponse Owner::ListPalettes(const v1::ListPalettesRequest& /*request*/) const {
  v1::ListPalettesResponse list;
  for (const effects::NamedPalette& palette : effects::BuiltInPalettes())
    *list.add_built_in() = library::Describe(palette);
  *list.mutable_own() = state_->saved.palettes();
  return list;
}

Clocks Owner::Now() const {
  return {parts_.clock.Now(), parts_.system_now(), context_.config->wall.has_value(), zone_};
}

// An entry that loads for longer than its time is still shown for a moment. Otherwise a playlist of
// large pictures might never show any.
TimePassed Owner::Passed() const {
  return {.holds_playlist = switcher_.loading() || parts_.clock.Now() < entry_held_until_};
}

std::vector<std::string> Owner::Problems() const {
  std::vector<std::string> problems = switcher_.Problems();
  if (LacksLocation(state_->saved.schedule(), *context_.config)) problems.emplace_back(kNoLocation);
  return problems;
}

void Owner::FollowLibrary() {
  const auto before = std::exchange(context_.library, parts_.library.contents());
  const auto read = std::ranges::count_if(
      context_.library->scripts, [](const auto& entry) { return entry.second.load->done(); });
  if (std::exchange(scripts_read_, read) == read && before == context_.library) return;
  ++library_revision_;
  switcher_.Rebuild(Now().scene());
  LoadUpcoming();
}

void Owner::LoadUpcoming() {
  const SceneBuilder builder(context_, scenes::Purpose::kPlayLater);
  scenes::Loads loads;
  for (const v1::Scene* scene : UpcomingScenes(*state_))
    std::ranges::move(builder.Request(*scene, OnError::kReport), std::back_inserter(loads));
  upcoming_ = std::move(loads);
}

void Owner::UpdateScene() {
  const Clocks now = Now();
  const bool was_loading = switcher_.loading();
  switcher_.Update(now.scene(), {static_cast<double>(LookUp(now.zone, now.second()).offset),
                                 now.ToSceneTime({})});
  // The hosts of a wall must catch up with a playlist at once.
  if (was_loading && !switcher_.loading() && !now.wall)
    entry_held_until_ = now.steady + kShortestEntry;
  // The scene that plays has the first claim on memory.
  if (switcher_.short_of_memory()) upcoming_.clear();
  TrimCache();
  // A playlist meets the same problem in every cycle, so each problem is logged only once.
  for (const std::string& problem : Problems()) {
    if (logged_problems_.size() < kMaxListSize && logged_problems_.insert(problem).second)
      spdlog::error("{}", problem);
  }
}

}  // namespace dotlight::light
