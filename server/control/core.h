#pragma once

#include <memory>
#include <vector>

#include "server/chips/driven_chips.h"
#include "server/chips/register_service.h"
#include "server/chips/simulation_service.h"
#include "server/files/file_service.h"
#include "server/light/light_service.h"
#include "server/output/reopening_platform.h"
#include "server/status/health_log.h"
#include "server/status/input_log.h"
#include "server/status/status_service.h"

namespace dotlight::control {

/// What the daemon runs on. The references must outlive the core.
struct Host {
  hal::Platform& platform;
  hal::sim::Board* simulator;  ///< This is null on real hardware, and otherwise the platform.
  Clock& clock;
  const StateFolder& state;
};

/// Owns the frame loop and the services, and passes the events of each to those that follow them.
/// The members are constructed from top to bottom, and each comes after those that it uses.
class Core {
 public:
  /// Sets the chips up, and keeps them dark until `inputs.Start` is called. A failure throws a
  /// `std::runtime_error` with a message for the user.
  Core(std::shared_ptr<const config::Config> first_config, const Host& given_host);

  /// Switches the frame loop and every service to another configuration, in one step of the event
  /// loop. Frames must have been stopped. Returns the old output, which may be slow to destroy.
  std::unique_ptr<output::Output> Reconfigure(const std::shared_ptr<const config::Config>& next,
                                              const config::KeptChips& kept,
                                              library::Library::Snapshot contents,
                                              std::unique_ptr<output::Output> output);

  const Host host;
  SharedValue<config::Config> config;
  SlowCalls slow_calls;
  EventLoop loop;
  /// This comes before the frame loop, so that the file is removed only after the chips are dark.
  chips::DrivenChipsFile driven_file;
  loading::Loader loader;
  output::ReopeningPlatform devices{host.platform};
  frame::FrameLoop frames{*config.Get(), devices, host.clock};
  frame::Monitor monitor{frames};

  sources::InputService inputs{config, frames, host.clock, host.state};
  sources::SoundService sound{frames, host.clock};
  chips::ChipService chips{config.Get(), frames, monitor, host.clock};
  chips::SelfTestService self_test{chips, frames, host.clock};
  chips::RegisterService registers{{loop, chips, frames, monitor, slow_calls}};
  chips::SimulationService simulation{config, host.simulator};
  library::Library library{*config.Get(), host.state, loader};
  light::Store store{host.state, host.clock};
  light::Owner owner{
      config.Get(),
      {host.clock, std::chrono::system_clock::now, store, loader, library, frames, chips}};
  light::LightService light{{loop, owner, store, library, loader, slow_calls}};
  files::FileService files{{loop, host.clock, slow_calls, loader, library, light}};
  status::StatusService status{{loop, config, frames, monitor, chips, self_test, owner, inputs,
                                sound, host.simulator != nullptr}};

 private:
  /// Runs on the event loop after each of the monitor's reports.
  void OnReport();
  void LogHealth();
  void FollowInputs();
  Duration ReopenDevices();

  status::HealthLog health_log_{config.Get()};
  status::InputLog input_log_;
  TimePoint epoch_;
  TimePoint follow_inputs_at_;

  BackgroundTimer save_;
  BackgroundTimer reopen_devices_;
  Timer update_light_;
  Timer report_;
  Timer housekeeping_;
  std::vector<Subscription> subscriptions_;
};

}  // namespace dotlight::control
