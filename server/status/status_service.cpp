#include "server/status/status_service.h"

#include <spdlog/spdlog.h>

#include "server/chips/describe_chips.h"
#include "server/common/narrow.h"
#include "server/common/timestamp.h"
#include "server/sources/describe_inputs.h"
#include "server/status/darkness.h"
#include "server/status/describe.h"
#include "server/status/recent_log.h"

namespace dotlight::status {
namespace {

constexpr std::chrono::milliseconds kNotifyInterval{100};

void DescribeBoard(const chips::BoardState& board, const output::OutputHealth& health,
                   std::span<const render::ChipPower> power, v1::GetStatusResponse& status) {
  const render::OutputAdjustments& adjustments = board.adjustments;
  status.set_brightness(adjustments.brightness);
  status.mutable_white_balance()->Add(adjustments.white_balance.begin(),
                                      adjustments.white_balance.end());
  status.set_supply_v(board.config->supply_v);
  v1::Power& total = *status.mutable_power();
  total.set_budget_ma(chips::DescribeBudget(adjustments.budget_ma));

  auto bus_health = health.buses.begin();
  std::size_t index = 0;
  for (const config::Bus& bus : board.config->buses) {
    *status.add_buses() = Describe(bus, *bus_health++, board.config->frame_rate);
    for (const config::Chip& chip : bus.chips) {
      v1::ChipStatus& entry = *status.add_chips() =
          chips::DescribeChip(chip, board.targets[index], health.chips[index], power[index]);
      entry.set_bus(bus.name);
      if (!entry.error().empty() && health.chips[index].error == std::errc::no_such_device)
        entry.set_error(bus.Node(chip) + " cannot be used");
      total.set_current_ma(total.current_ma() + power[index].drawn);
      total.set_wanted_ma(total.wanted_ma() + power[index].wanted);
      total.set_reserved_ma(total.reserved_ma() + power[index].reserved);
      ++index;
    }
  }
}

}  // namespace

StatusService::StatusService(const Parts& parts)
    : parts_(parts), notify_(parts.loop, [this] {
        notified_at_ = std::chrono::steady_clock::now();
        changes_.Notify();
        return kNever;
      }) {}

v1::GetStatusResponse StatusService::GetStatus(const v1::GetStatusRequest& /*request*/) const {
  v1::GetStatusResponse status;
  const std::vector<frame::SourceInfo> sources = parts_.frames.sources().List();
  const auto [health, power] = parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    *status.mutable_frames() = Describe(snapshot.counts);
    status.mutable_frames()->set_dropped(snapshot.dropped);
    for (const frame::SourceInfo& source : sources)
      *status.add_sources() = Describe(source, snapshot.source_states[source.slot]);
    return std::pair(snapshot.health, snapshot.power);
  });
  const chips::BoardState& board = parts_.chips.board();
  const config::Config& config = *board.config;
  status.set_name(config.name);
  status.set_version(DOTLIGHT_VERSION);
  status.set_simulated(parts_.simulated);
  *status.mutable_canvas() = Describe(config.canvas);
  status.set_config_revision(board.config_revision);
  status.set_config_problem(config_problem_);
  for (const auto& problems : host_problems_)
    status.mutable_host_problems()->Add(problems.begin(), problems.end());
  *status.mutable_clock() = Describe(ReadClockQuality());
  if (config.wall) *status.mutable_wall() = Describe(*config.wall);
  if (mqtt_) *status.mutable_mqtt() = *mqtt_;
  parts_.self_test.Describe(status);
  parts_.light.Describe(status);
  status.mutable_frames()->set_target_rate(config.frame_rate);
  status.mutable_frames()->set_realtime(parts_.frames.realtime());
  if (health.vsync_error) status.mutable_frames()->set_vsync_error(health.vsync_error.message());
  DescribeBoard(board, health, power, status);
  for (const inputs::InputStatus& input : parts_.inputs.Status())
    *status.add_inputs() = sources::Describe(input);
  parts_.sound.Describe(status);
  const effects::Effect* built_in = parts_.light.context().library->FindBuiltIn(status.effect());
  DescribeDarkness(board, built_in != nullptr && built_in->motion == effects::Motion::kSound,
                   parts_.light.SceneFailure(), status);
  return status;
}

v1::GetPreviewResponse StatusService::GetPreview(const v1::GetPreviewRequest& /*request*/) const {
  v1::GetPreviewResponse preview;
  parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    *preview.mutable_canvas() = Describe(snapshot.canvas.size());
    *preview.mutable_tick() = ToTimestamp(snapshot.tick);
    if (snapshot.test_number == 0) {
      preview.set_pixels(snapshot.canvas.To8Bit(snapshot.brightness));
    } else {
      effects::Canvas dots(snapshot.canvas.size());
      parts_.self_test.Draw(dots);
      preview.set_pixels(dots.To8Bit());
    }
  });
  return preview;
}

v1::GetLayoutResponse StatusService::GetLayout(const v1::GetLayoutRequest& /*request*/) const {
  const auto config = parts_.config.Get();
  v1::GetLayoutResponse layout;
  *layout.mutable_canvas() = Describe(config->canvas);
  for (const config::Chip* chip : config->chips()) *layout.add_chips() = DescribeLayout(*chip);
  for (const auto& [name, rect, view] : config->zones) {
    if (rect.size.area() == 0) continue;
    v1::Zone& zone = *layout.add_zones();
    zone.set_name(name);
    zone.set_x(Narrow(rect.x));
    zone.set_y(Narrow(rect.y));
    zone.set_width(Narrow(rect.size.width));
    zone.set_height(Narrow(rect.size.height));
  }
  return layout;
}

v1::GetLogResponse StatusService::GetLog(const v1::GetLogRequest& /*request*/) {
  return RecentLog();
}

void StatusService::SetHostProblems(Need need, std::vector<std::string> problems) {
  for (std::string& problem : problems) problem = Escape(problem, 1000);
  parts_.loop.Call([&] {
    std::vector<std::string>& known = host_problems_.at(static_cast<std::size_t>(need));
    for (const std::string& problem : problems) {
      if (std::ranges::count(known, problem) == 0) spdlog::error("{}", problem);
    }
    known = std::move(problems);
    Changed();
  });
}

void StatusService::Changed() {
  recent_ = nullptr;
  notify_.RunIn(notified_at_ + kNotifyInterval - std::chrono::steady_clock::now());
}

StatusService::Status StatusService::Recent() {
  return parts_.loop.Call([this] {
    if (const TimePoint now = std::chrono::steady_clock::now();
        !recent_ || now - made_at_ > kNotifyInterval / 4) {
      recent_ = std::make_shared<v1::GetStatusResponse>(GetStatus({}));
      made_at_ = now;
    }
    return recent_;
  });
}

Subscription StatusService::CountWatch(int limit) {
  const int before = watches_++;
  Subscription counted = EndedBy([this] { --watches_; });
  if (before >= limit)
    Refuse(ErrorCode::kResourceExhausted, "there are already {} watchers, which is the limit",
           limit);
  return counted;
}

}  // namespace dotlight::status
