#include "server/control/core.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "base/durable_file.h"
#include "base/memory.h"
#include "server/control/rdm_device.h"
#include "server/status/darkness.h"

namespace dotlight::control {

using namespace std::chrono_literals;

constexpr Duration kReopenInterval = 1s;

Core::Core(std::shared_ptr<const config::Config> first_config, const Host& given_host)
    : host(given_host),
      config(std::move(first_config)),
      save_(loop, "saving", [this] { return store.FlushIfDue(); }),
      reopen_devices_(loop, "devices", [this] { return ReopenDevices(); }),
      update_light_(loop,
                    [this] {
                      status.Changed();
                      return std::min(library.RetryScripts(), owner.Update());
                    }),
      report_(loop,
              [this] {
                OnReport();
                return kNever;
              }),
      housekeeping_(loop, [this] {
        if (light::HostTimeZone() != owner.zone()) update_light_.RunSoon();
        owner.TrimCache();
        ReleaseFreeMemory();
        return 2s;
      }) {
  DurableFile::RemoveDrafts(host.state.path());
  if (host.simulator == nullptr) driven_file.Write(*config.Get());
  devices.RefuseNewMissingDevices();
  reopen_devices_.RunIn(ReopenDevices());
  LogHealth();
  const auto on_change = [this] {
    update_light_.RunSoon();
    save_.RunIn(light::Store::kSettleTime);
  };
  subscriptions_ = {owner.changes().Subscribe(on_change),
                    loader.changes().Subscribe([this] { update_light_.RunSoon(); }),
                    monitor.reports().Subscribe([this] { report_.RunSoon(); })};
  monitor.Start();
  on_change();
  housekeeping_.RunIn(2s);
}

std::unique_ptr<output::Output> Core::Reconfigure(const std::shared_ptr<const config::Config>& next,
                                                  const config::KeptChips& kept,
                                                  library::Library::Snapshot contents,
                                                  std::unique_ptr<output::Output> output) {
  loop.Call([&] {
    output = monitor.Reconfigure(*next, kept, std::move(output));
    config.Set(next);
    monitor.Inspect([&](const auto& now) { health_log_.Reconfigure(next, kept, now.health); });
    chips.Reconfigure(next, kept);
    self_test.Cancel();
    library.SwitchTo(std::move(contents));
    owner.Reconfigure(next);
    status.SetConfigProblem("");
  });
  if (host.simulator == nullptr) driven_file.Write(*next);
  return output;
}

void Core::OnReport() {
  monitor.Inspect([this](const frame::Snapshot& snapshot) {
    chips.Follow(snapshot);
    self_test.Follow(snapshot);
  });
  LogHealth();
  status.Changed();
  if (devices.lacks_devices()) reopen_devices_.RunIn(kReopenInterval);
  // The epoch moves when the system clock is stepped.
  if (const TimePoint epoch = host.clock.Epoch(); std::exchange(epoch_, epoch) != epoch)
    update_light_.RunSoon();
  if (host.clock.Now() >= follow_inputs_at_) FollowInputs();
}

Duration Core::ReopenDevices() {
  const std::vector<std::string> problems = devices.Reopen();
  status.SetHostProblems(status::StatusService::Need::kDevices, problems);
  return problems.empty() ? kNever : kReopenInterval;
}

// Logging may block, so it works on a copy.
void Core::LogHealth() {
  const auto [health, time] = monitor.Inspect(
      [](const frame::Snapshot& now) { return std::pair(now.health, now.latched_at); });
  health_log_.Update(health, time);
}

void Core::FollowInputs() {
  const TimePoint now = host.clock.Now();
  follow_inputs_at_ = now + 350ms;
  for (const auto& [warning, text] :
       input_log_.Update(inputs.Status(), status::OffReason(chips.board()), now))
    spdlog::log(warning ? spdlog::level::warn : spdlog::level::info, "{}", text);
  frames.sources().frame_signal().FollowPackets();
  if (const auto& artnet = chips.board().config->artnet; !artnet || !artnet->rdm) return;
  inputs::rdm::Health health = monitor.Inspect([this](const frame::Snapshot& snapshot) {
    return RdmHealth(chips.board(), snapshot, self_test.running());
  });
  ApplyCommand(inputs.UpdateRdm(std::move(health)), self_test);
}

}  // namespace dotlight::control
