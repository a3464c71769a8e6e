#pragma once

#include <memory>

#include "config/config.h"
#include "server/output/output.h"

namespace dotlight::status {

/// Logs changes in the health of the hardware. It logs at most once a second, because a loose wire
/// can fail and recover many times in a second. Only one thread may use the log.
class HealthLog {
 public:
  /// Assumes at first that all hardware is healthy.
  explicit HealthLog(std::shared_ptr<const config::Config> config);

  /// Switches to a new configuration. What has been logged of the `kept` chips is not logged again.
  /// The buses go on from `health`, since their counts last through a reload.
  void Reconfigure(std::shared_ptr<const config::Config> config, const config::KeptChips& kept,
                   const output::OutputHealth& health);

  void Update(const output::OutputHealth& health, TimePoint now);

 private:
  std::shared_ptr<const config::Config> config_;
  output::OutputHealth logged_;
  TimePoint quiet_until_;
};

}  // namespace dotlight::status
