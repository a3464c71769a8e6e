#include "server/engine/compositor.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace dotlight::engine {
namespace {

using effects::Color;
using Show = config::OnLoss::Show;

constexpr Color kFull = effects::kWhite.ToColor();

Color Dim(Color color, effects::Rgb gain) {
  const auto scale = [](std::uint16_t value, double factor) {
    return static_cast<std::uint16_t>(value * factor);
  };
  return {scale(color.red, gain.red), scale(color.green, gain.green), scale(color.blue, gain.blue),
          scale(color.white, std::min({gain.red, gain.green, gain.blue})), color.has_white};
}

/// From 1 down to 0, for a layer that was lost `since` ago.
double Fading(const config::OnLoss& on_loss, Duration since) {
  if (on_loss.show != Show::kFade) return 1;
  return since >= on_loss.fade ? 0 : 1 - Seconds(std::max(since, Duration())) / on_loss.fade;
}

}  // namespace

Compositor::Compositor(SourceTable& sources, effects::Size canvas, const Scene& scene,
                       Duration live_fade)
    : sources_(sources),
      picture_(canvas),
      scratch_(canvas),
      stages_(Stage{scene}),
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
  // The coverage is not kept up where nothing needs it.
  if (live_fade_ == Duration()) covered_at_ = {};
  live_fade_ = live_fade;
  moving_ = true;
  if (canvas == picture_.size()) return;
  picture_ = scratch_ = live_ = effects::Canvas(canvas);
  player_ = ScenePlayer(canvas);
  coverage_.assign(canvas.area(), 0);
  covered_.assign(canvas.area(), 0);
  covered_at_ = {};
  SetStage({});
}

void Compositor::SetStage(const Stage& stage) {
  const bool same = last_set_.revision != 0 && stage.scene == last_set_.scene &&
                    stage.fade_start == last_set_.fade_start && stage.shared == last_set_.shared;
  const std::uint64_t revision = last_set_.revision + (same ? 0 : 1);
  last_set_ = stage;
  last_set_.revision = revision;
  stages_.Publish(last_set_);
}

const effects::Canvas& Compositor::Compose(TimePoint now, TimePoint show_at, TimePoint epoch) {
  Stack(now, show_at);
  const Stage& stage = stages_.Read();
  stage_time_ = stage.shared ? TimePoint(show_at - epoch) : show_at;
  if (moving_ || stack_ != drawn_stack_ || stage.revision != drawn_revision_) {
    drawn_ = &Render(stage, show_at);
    drawn_stack_ = stack_;
    drawn_revision_ = stage.revision;
    ++picture_number_;
  }
  covered_at_ = show_at;
  return *drawn_;
}

const effects::Canvas& Compositor::Render(const Stage& stage, TimePoint show_at) {
  raw_dots_.clear();
  moving_ = false;
  if (live_fade_ > Duration() || PlacesLive(stage, stage_time_)) {
    for (const Entry& entry : stack_) Draw(entry, stage, show_at, live_);
    Cover(show_at);
    const LivePicture live{live_, coverage_};
    player_.Draw(stage, stage_time_, &live, picture_);
    moving_ = moving_ || Moves(stage, stage_time_);
    return picture_;
  }

  const effects::Rect whole{0, 0, picture_.size()};
  if (stack_.empty() || stack_.front().layer->rect != whole) {
    player_.Draw(stage, stage_time_, nullptr, picture_);
    moving_ = Moves(stage, stage_time_);
  } else if (const Entry& only = stack_.front();
             stack_.size() == 1 && only.live && only.layer->kind == Layer::Kind::kPixels) {
    return only.layer->pixels;
  }
  for (const Entry& entry : stack_) Draw(entry, stage, show_at, picture_);
  return picture_;
}

void Compositor::Cover(TimePoint show_at) {
  std::ranges::fill(covered_, 0);
  for (const Entry& entry : stack_) {
    const effects::Rect& rect = entry.layer->rect;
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

void Compositor::Take(FrameId id, Offer& offer) {
  if (id.source != offer.id.source) offer = {};
  const std::uint64_t missed =
      id.sequence > offer.id.sequence ? id.sequence - offer.id.sequence - 1 : 0;
  dropped_ += missed;
  offer = {.id = id, .dropped = offer.dropped + missed};
}

void Compositor::Stack(TimePoint now, TimePoint show_at) {
  stack_.clear();
  const effects::Rect whole{0, 0, picture_.size()};
  const std::size_t slots = sources_.slots_used();
  for (std::size_t slot = 0; slot < slots; ++slot) {
    const SourceFrame& frame = sources_.Read(slot, std::max(now, show_at));
    // However short its timeout, a frame counts for the first tick that sees it.
    const TimePoint time = frame.id == offers_[slot].id ? now : std::min(now, frame.published_at);
    Take(frame.id, offers_[slot]);
    for (const Layer& layer : frame.layers) {
      if (!whole.Contains(layer.rect)) continue;
      const bool live = time < layer.expires;
      const bool stays = layer.expires != TimePoint() && frame.on_loss.show != Show::kScene;
      if (live || stays) stack_.push_back({&frame, &layer, slot, live, frame.id});
      offers_[slot].live = offers_[slot].live || live;
    }
  }
  std::ranges::sort(stack_, {}, [](const Entry& entry) {
    return std::tuple(entry.live, entry.frame->priority, entry.frame->live_since,
                      entry.frame->id.source, entry.layer);
  });

  auto kept = stack_.begin();
  for (auto entry = stack_.begin(); entry != stack_.end(); ++entry) {
    const auto hides = [&](const Entry& above) {
      const bool other_chip = above.layer->kind == Layer::Kind::kDots &&
                              entry->layer->kind == Layer::Kind::kDots &&
                              above.layer->chip != entry->layer->chip;
      return !other_chip && above.layer->rect.Contains(entry->layer->rect);
    };
    if (std::any_of(entry + 1, stack_.end(), hides)) continue;
    offers_[entry->slot].shown = true;
    *kept++ = *entry;
  }
  stack_.erase(kept, stack_.end());
  for (std::size_t slot = 0; slot < slots; ++slot)
    sources_.SetCovered(slot, offers_[slot].live && !offers_[slot].shown);
}

void Compositor::Draw(const Entry& entry, const Stage& stage, TimePoint show_at,
                      effects::Canvas& canvas) {
  const Layer& layer = *entry.layer;
  const bool full = !entry.live && entry.frame->on_loss.show == Show::kFull;
  const double fading = entry.live ? 1 : Fading(entry.frame->on_loss, show_at - layer.expires);
  const bool fades = !entry.live && entry.frame->on_loss.show == Show::kFade && fading > 0;
  moving_ = moving_ || fades || layer.timeline.Moves(layer.visual);

  if (layer.kind == Layer::Kind::kDots) {
    raw_dots_.push_back({&layer, static_cast<float>(fading), full});
  } else {
    std::erase_if(raw_dots_,
                  [&](const RawDots& raw) { return raw.layer->rect.Touches(layer.rect); });
  }
  const effects::Canvas* pixels = &layer.pixels;
  if (layer.kind == Layer::Kind::kEffect) {
    scratch_.Reshape(layer.rect.size, layer.view);
    // The hosts of a wall have not all heard the same changes of speed at the same time.
    const Timeline timeline =
        stage.shared ? Timeline{.speed = layer.timeline.speed} : layer.timeline;
    if (layer.visual != nullptr)
      layer.visual->Draw(scratch_, {timeline.At(stage_time_), stage.TimeOfDay(stage_time_)});
    pixels = layer.visual != nullptr ? &scratch_ : nullptr;
  }

  const auto [width, height] = layer.rect.size;
  const effects::Rgb gain = full ? effects::Rgb{1, 1, 1} : layer.tint * fading;
  for (std::size_t row = 0; row < height; ++row) {
    const auto out = canvas.Row(layer.rect.y + row).subspan(layer.rect.x, width);
    for (std::size_t x = 0; x < width; ++x) {
      out[x] = Dim(full || pixels == nullptr ? kFull : pixels->pixels()[row * width + x], gain);
    }
  }
}

}  // namespace dotlight::engine
