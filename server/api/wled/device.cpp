#include "server/api/wled/device.h"

#include <algorithm>
#include <cmath>
#include <ctime>

#include "server/api/wled/command.h"

namespace dotlight::api::wled {

Device::Device(Controller& controller, const StateFolder& folder)
    : controller_(controller), folder_(folder), ids_(LoadIds(folder)) {}

std::shared_ptr<const View> Device::GetView(bool recent) {
  const std::scoped_lock lock(mutex_);
  const TimePoint now = std::chrono::steady_clock::now();

  View view;
  view.config = controller_.config();
  view.status = recent ? *controller_.status().Recent() : controller_.GetStatus({});
  view.transition = transition_.value_or(
      static_cast<int>(std::lround(10 * Seconds(view.config->scene_fade).count())));
  view.override = controller_.ControlLive({});
  view.uptime_s = 1 + std::chrono::floor<std::chrono::seconds>(now - started_at_).count();
  const bool same = view_ && view_->status.catalog_revision() == view.status.catalog_revision() &&
                    view_->config == view.config;
  view.lists = same ? view_->lists : std::make_shared<Lists>(controller_, ids_, folder_);
  // Home Assistant fetches the presets again only when this time changes.
  view.presets_changed_at = view_ ? view_->presets_changed_at : 0;
  if (!view_ || (!same && view_->lists->Presets() != view.lists->Presets()))
    view.presets_changed_at =
        std::max<std::int64_t>(std::time(nullptr), view.presets_changed_at + 1);
  return view_ = std::make_shared<View>(std::move(view));
}

void Device::Write(const Fields& state) {
  const std::scoped_lock writing(write_mutex_);
  const auto transition = Apply(controller_, *GetView(), state);
  const std::scoped_lock lock(mutex_);
  if (transition) transition_ = transition;
}

}  // namespace dotlight::api::wled
