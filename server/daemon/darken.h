#pragma once

#include <optional>

#include "base/clock.h"
#include "config/config.h"
#include "dotlight/v1/state.pb.h"
#include "hal/platform.h"
#include "server/common/state_folder.h"

/// Putting out the LEDs of a daemon that could not.
namespace dotlight::daemon {

v1::DrivenChips DrivenBy(const config::Config& config);

/// Resets each chip, and leaves VSYNC and the enable line low. It goes on past a chip whose device
/// cannot be had, and then throws a `std::runtime_error` fit for the user. Chips that another
/// daemon drives are among those.
void Darken(const v1::DrivenChips& driven, hal::Platform& platform, Clock& clock);

/// A note in $RUNTIME_DIRECTORY, if systemd has set that, of the chips that are being driven. The
/// configuration file will not do for `Darken`: it may have been edited since.
class DrivenChipsFile {
 public:
  DrivenChipsFile();
  /// Removes what it has written.
  ~DrivenChipsFile();
  DrivenChipsFile(const DrivenChipsFile&) = delete;
  DrivenChipsFile& operator=(const DrivenChipsFile&) = delete;

  void Write(const config::Config& config);
  [[nodiscard]] std::optional<v1::DrivenChips> Read() const;

 private:
  std::optional<StateFolder> folder_;
  bool written_ = false;
};

}  // namespace dotlight::daemon
