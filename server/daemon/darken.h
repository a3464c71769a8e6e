#pragma once

#include <optional>

#include "base/clock.h"
#include "config/config.h"
#include "dotlight/v1/state.pb.h"
#include "hal/platform.h"
#include "server/common/state_folder.h"

/// Turns off the LEDs after a daemon has ended without doing so itself.
namespace dotlight::daemon {

/// Returns the chips and GPIO lines that a configuration drives.
v1::DrivenChips DrivenBy(const config::Config& config);

/// Resets each chip, and leaves VSYNC and the enable line low. If a chip's device cannot be opened,
/// for example because another daemon drives it, the other chips are still reset. A
/// `std::runtime_error` with a message for the user is then thrown at the end.
void Darken(const v1::DrivenChips& driven, hal::Platform& platform, Clock& clock);

/// A file that lists the chips that the daemon drives. It is kept in $RUNTIME_DIRECTORY, if systemd
/// has set that variable. `Darken` cannot rely on the configuration file, which may have been
/// edited since the daemon read it.
class DrivenChipsFile {
 public:
  DrivenChipsFile();
  /// Removes the file, if this object has written it.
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
