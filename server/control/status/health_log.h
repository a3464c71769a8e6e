#pragma once

#include <memory>
#include <span>

#include "config/config.h"
#include "server/output/output.h"

namespace dotlight::control {

/// Logs changes in the health of the hardware. It logs at most once a second, because a loose wire
/// can fail and recover many times in a second. Only one thread may use the log.
class HealthLog {
 public:
  /// Assumes at first that all hardware is healthy.
  explicit HealthLog(std::shared_ptr<const config::Config> config);

  /// Assumes again that all hardware is healthy, for the chips of a new configuration.
  /// The buses go on from `buses`, since their counts last through a reload.
  void Reset(std::shared_ptr<const config::Config> config,
             std::span<const output::BusHealth> buses);

  void Update(const output::OutputHealth& health, TimePoint now);

 private:
  std::shared_ptr<const config::Config> config_;
  output::OutputHealth logged_;
  TimePoint quiet_until_;
};

}  // namespace dotlight::control
