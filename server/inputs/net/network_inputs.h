#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "config/config.h"
#include "server/frame/source_table.h"
#include "server/inputs/artnet/remote_settings.h"
#include "server/inputs/status.h"

namespace dotlight::inputs {

/// The storage for the settings that Art-Net consoles make.
struct ArtNetStore {
  artnet::RemoteSettings saved;
  /// Writes the settings to disk, and returns whether that succeeded. It is called on its own
  /// thread, so it may block.
  std::function<bool(const artnet::RemoteSettings&)> save;
};

/// The configured inputs, their sockets, and the thread that reads them. Sockets are opened and
/// closed as the network changes.
class NetworkInputs {
 public:
  /// Throws a `std::runtime_error` with a message for the user if a port cannot be opened.
  /// `sources` and `clock` must outlive this object.
  NetworkInputs(const config::Config& config, frame::SourceTable& sources, const Clock& clock,
                ArtNetStore store);
  ~NetworkInputs();

  /// Closes the sockets. The data that has arrived stays on the canvas until it times out or this
  /// object is destroyed.
  void StopListening();

  /// Returns the status of each input. Any thread may call this.
  [[nodiscard]] std::vector<InputStatus> Status() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::inputs
