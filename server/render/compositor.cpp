#include "server/render/compositor.h"

#include <algorithm>
#include <tuple>

namespace dotlight::render {
namespace {

using effects::Color;
using Action = config::OnLoss::Action;

constexpr Color kFull = effects::kWhite.ToColor();

Color Dim(Color color, effects::Rgb gain) {
  const auto scale = [](std::uint16_t value, double factor) {
    return static_cast<std::uint16_t>(value * factor);
  };
  return {scale(color.red, gain.red), scale(color.green, gain.green), scale(color.blue, gain.blue),
          scale(color.white, std::min({gain.red, gain.green, gain.blue})), color.has_white};
}

/// Returns the gain, from 1 down to 0, of a region that was lost `since` ago.
double FadeGain(const config::OnLoss& on_loss, Duration since) {
  if (on_loss.action != Action::kFade) return 1;
  return since >= on_loss.fade ? 0 : 1 - Seconds(std::max(since, Duration())) / on_loss.fade;
}

}  // namespace

Compositor::Compositor(effects::Size canvas, const Scene& scene, Duration live_fade)
    : picture_(canvas),
      scratch_(canvas),
      active_scenes_(ActiveScene{scene}),
      player_(canvas),
      live_fade_(live_fade),
      live_(canvas),
      coverage_(canvas.area()),
      covered_(canvas.area()) {
  stack_.reserve(kMaxSources * config::kMaxPatches);
  drawn_stack_.reserve(stack_.capacity());
  raw_dots_.reserve(stack_.capacity());
}

void Compositor::Reconfigure(effects::Size canvas, Duration live_fade) {
  // Without a live fade the coverage may be out of date. Clearing its time makes the next update
  // jump to the right values.
  if (live_fade_ == Duration()) covered_at_ = {};
  live_fade_ = live_fade;
  moving_ = true;
  if (canvas == picture_.size()) return;
  picture_ = scratch_ = live_ = effects::Canvas(canvas);
  player_ = ScenePlayer(canvas);
  coverage_.assign(canvas.area(), 0);
  covered_.assign(canvas.area(), 0);
  covered_at_ = {};
  SetScene({});
}

void Compositor::SetScene(const ActiveScene& active) {
  const bool same = last_set_.revision != 0 && active.scene == last_set_.scene &&
                    active.fade_start == last_set_.fade_start && active.shared == last_set_.shared;
  const std::uint64_t revision = last_set_.revision + (same ? 0 : 1);
  last_set_ = active;
  last_set_.revision = revision;
  active_scenes_.Publish(last_set_);
}

const effects::Canvas& Compositor::Compose(std::span<const SourceFrame* const> sources,
                                           TimePoint now, TimePoint show_at, TimePoint epoch) {
  BuildStack(sources, now);
  const ActiveScene& active = active_scenes_.Read();
  scene_time_ = active.shared ? TimePoint(show_at - epoch) : show_at;
  if (moving_ || stack_ != drawn_stack_ || active.revision != drawn_revision_) {
    drawn_ = &Render(active, show_at);
    drawn_stack_ = stack_;
    drawn_revision_ = active.revision;
    ++picture_number_;
  }
  covered_at_ = show_at;
  return *drawn_;
}

const effects::Canvas& Compositor::Render(const ActiveScene& active, TimePoint show_at) {
  raw_dots_.clear();
  moving_ = false;
  if (live_fade_ > Duration() || ShowsLiveLayer(active, scene_time_)) {
    for (const Entry& entry : stack_) Draw(entry, active, show_at, live_);
    UpdateCoverage(show_at);
    const LivePicture live{live_, coverage_};
    player_.Draw(active, scene_time_, &live, picture_, sounds_.Read());
    moving_ = moving_ || Moves(active, scene_time_);
    return picture_;
  }

  const effects::Rect whole{0, 0, picture_.size()};
  if (stack_.empty() || stack_.front().region->rect != whole) {
    player_.Draw(active, scene_time_, nullptr, picture_, sounds_.Read());
    moving_ = Moves(active, scene_time_);
  } else if (const Entry& only = stack_.front();
             stack_.size() == 1 && only.live && only.region->kind == SourceRegion::Kind::kPixels) {
    return only.region->pixels;
  }
  for (const Entry& entry : stack_) Draw(entry, active, show_at, picture_);
  return picture_;
}

void Compositor::UpdateCoverage(TimePoint show_at) {
  std::ranges::fill(covered_, 0);
  for (const Entry& entry : stack_) {
    const effects::Rect& rect = entry.region->rect;
    for (std::size_t y = rect.y; y < rect.bottom(); ++y) {
      std::fill_n(covered_.begin() + static_cast<std::ptrdiff_t>(y * live_.size().width + rect.x),
                  rect.size.width, 1);
    }
  }
  const Seconds passed = show_at - covered_at_;
  const auto step = static_cast<float>(passed >= live_fade_ ? 1 : passed / live_fade_);
  for (std::size_t at = 0; at < coverage_.size(); ++at) {
    coverage_[at] = std::clamp(coverage_[at] + (covered_[at] != 0 ? step : -step), 0.0F, 1.0F);
    moving_ = moving_ || coverage_[at] != static_cast<float>(covered_[at]);
  }
}

void Compositor::CountDropped(FrameId id, SourceState& state) {
  if (id.source != state.id.source) state = {};
  const std::uint64_t missed =
      id.sequence > state.id.sequence ? id.sequence - state.id.sequence - 1 : 0;
  dropped_ += missed;
  state = {.id = id, .dropped = state.dropped + missed};
}

// The stack is built in three passes: collect, sort, and remove what is hidden. Hidden regions are
// removed, and not just drawn over, for three reasons: they cost no drawing time, their new frames
// cause no redraw, and `shown` can report which sources are covered.
void Compositor::BuildStack(std::span<const SourceFrame* const> sources, TimePoint now) {
  stack_.clear();
  const effects::Rect whole{0, 0, picture_.size()};
  for (std::size_t slot = 0; slot < sources.size(); ++slot) {
    const SourceFrame& frame = *sources[slot];
    // A new frame is judged at the time when it was published. It is therefore live for the first
    // tick that sees it, however short its timeout is.
    const TimePoint time =
        frame.id == source_states_[slot].id ? now : std::min(now, frame.published_at);
    CountDropped(frame.id, source_states_[slot]);
    for (const SourceRegion& region : frame.regions) {
      if (!whole.Contains(region.rect)) continue;
      const bool live = time < region.expires;
      // A lost region stays visible unless its source returns to the scene. A region that has never
      // been live has nothing to show.
      const bool stays = region.expires != TimePoint() && frame.on_loss.action != Action::kScene;
      if (live || stays) stack_.push_back({&frame, &region, slot, live, frame.id});
      source_states_[slot].live = source_states_[slot].live || live;
    }
  }
  // The last two keys break ties, so that the order is the same in every frame. The address of a
  // region keeps the regions of one frame in their own order.
  std::ranges::sort(stack_, {}, [](const Entry& entry) {
    return std::tuple(entry.live, entry.frame->priority, entry.frame->live_since,
                      entry.frame->id.source, entry.region);
  });

  auto kept = stack_.begin();
  for (auto entry = stack_.begin(); entry != stack_.end(); ++entry) {
    const auto hides = [&](const Entry& above) {
      // Two chips may share an area of the canvas. Raw dots go to one chip only, so they do not
      // hide the raw dots of another chip.
      const bool other_chip = above.region->kind == SourceRegion::Kind::kDots &&
                              entry->region->kind == SourceRegion::Kind::kDots &&
                              above.region->chip != entry->region->chip;
      return !other_chip && above.region->rect.Contains(entry->region->rect);
    };
    if (std::any_of(entry + 1, stack_.end(), hides)) continue;
    source_states_[entry->slot].shown = true;
    *kept++ = *entry;
  }
  stack_.erase(kept, stack_.end());
}

void Compositor::Draw(const Entry& entry, const ActiveScene& active, TimePoint show_at,
                      effects::Canvas& canvas) {
  const SourceRegion& region = *entry.region;
  const bool full = !entry.live && entry.frame->on_loss.action == Action::kFull;
  const double fading = entry.live ? 1 : FadeGain(entry.frame->on_loss, show_at - region.expires);
  const bool fades = !entry.live && entry.frame->on_loss.action == Action::kFade && fading > 0;
  moving_ = moving_ || fades || region.timeline.Moves(region.visual);

  if (region.kind == SourceRegion::Kind::kDots) {
    raw_dots_.push_back({&region, static_cast<float>(fading), full});
  } else {
    std::erase_if(raw_dots_,
                  [&](const RawDots& raw) { return raw.region->rect.Overlaps(region.rect); });
  }
  const effects::Canvas* pixels = &region.pixels;
  if (region.kind == SourceRegion::Kind::kEffect) {
    scratch_.Reshape(region.rect.size, region.view);
    // The hosts of a wall may receive a change of speed at different times. They ignore earlier
    // speeds and use only the current one, so that they all compute the same time.
    const Timeline timeline =
        active.shared ? Timeline{.speed = region.timeline.speed} : region.timeline;
    if (region.visual != nullptr)
      region.visual->Draw(
          scratch_, effects::Moment::At(timeline.At(scene_time_), active.local_time.At(scene_time_),
                                        sounds_.Read()));
    pixels = region.visual != nullptr ? &scratch_ : nullptr;
  }

  const auto [width, height] = region.rect.size;
  const effects::Rgb gain = full ? effects::Rgb{1, 1, 1} : region.tint * fading;
  for (std::size_t row = 0; row < height; ++row) {
    const auto out = canvas.Row(region.rect.y + row).subspan(region.rect.x, width);
    for (std::size_t x = 0; x < width; ++x) {
      out[x] = Dim(full || pixels == nullptr ? kFull : pixels->pixels()[row * width + x], gain);
    }
  }
}

}  // namespace dotlight::render
