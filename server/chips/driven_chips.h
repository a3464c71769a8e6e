#pragma once

#include <optional>

#include "config/config.h"
#include "dotlight/v1/state.pb.h"
#include "server/common/state_folder.h"

namespace dotlight::chips {

/// Returns the chips and GPIO lines that a configuration drives.
v1::DrivenChips DrivenBy(const config::Config& config);

/// A file that lists the chips that the daemon drives. It is kept in $RUNTIME_DIRECTORY, if systemd
/// has set that variable. `dotlightd --darken` cannot rely on the configuration file, which may
/// have been edited since the daemon read it.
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

}  // namespace dotlight::chips
