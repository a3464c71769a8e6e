#pragma once

#include <optional>

#include "config/config.h"
#include "dotlight/v1/state.pb.h"
#include "hal/clock.h"
#include "hal/platform.h"
#include "server/control/state_folder.h"

/// Putting out the LEDs of a daemon that could not.
namespace dotlight::daemon {

v1::DrivenChips DrivenBy(const config::Config& config);

/// Resets each chip, and leaves VSYNC and the enable line low. It goes on past a chip whose device
/// cannot be had, and then throws a `std::runtime_error` fit for the user. Chips that another
/// daemon drives are among those.
void Darken(const v1::DrivenChips& driven, hal::Platform& platform, hal::Clock& clock);

/// A note in $RUNTIME_DIRECTORY, if systemd has set that, of the chips that are being driven. The
/// configuration file will not do for `Darken`: it may have been edited since.
class DrivenNote {
 public:
  DrivenNote();
  /// Removes what it has written.
  ~DrivenNote();
  DrivenNote(const DrivenNote&) = delete;
  DrivenNote& operator=(const DrivenNote&) = delete;

  void Write(const config::Config& config);
  [[nodiscard]] std::optional<v1::DrivenChips> Read() const;

 private:
  std::optional<control::StateFolder> folder_;
  bool written_ = false;
};

}  // namespace dotlight::daemon
