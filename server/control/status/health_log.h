#pragma once

#include "config/config.h"
#include "server/output/output.h"

namespace dotlight::control {

/// Logs what changes in the health of the hardware, at most once a second: a loose wire can come
/// and go many times in that. Belongs to one thread.
class HealthLog {
 public:
  /// Takes all to be well at first. `config` must outlive the log.
  explicit HealthLog(const config::Config& config);

  /// Takes all to be well again, with the chips that the configuration has now.
  void Forget();

  void Update(const output::OutputHealth& health, TimePoint now);

 private:
  const config::Config& config_;
  output::OutputHealth logged_;
  TimePoint quiet_until_;
};

}  // namespace dotlight::control
