#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "config/config.h"
#include "server/frame/source_table.h"
#include "server/inputs/artnet/remote_settings.h"
#include "server/inputs/status.h"

namespace dotlight::inputs {

/// Where what Art-Net consoles set is kept.
struct ArtNetStore {
  artnet::RemoteSettings saved;
  /// Returns once it is on the disk, or false. It is called on a thread that holds nothing up.
  std::function<bool(const artnet::RemoteSettings&)> save;
};

/// The configured inputs, their sockets, which follow the network as it changes, and the thread
/// that reads them.
class NetworkInputs {
 public:
  /// Throws a `std::runtime_error` fit for the user if a port cannot be had. `sources` and
  /// `clock` must outlive this.
  NetworkInputs(const config::Config& config, frame::SourceTable& sources, const Clock& clock,
                ArtNetStore store);
  ~NetworkInputs();

  /// Closes the sockets. What has come stays on the canvas, until it is lost or this is destroyed.
  void StopListening();

  /// For any thread.
  [[nodiscard]] std::vector<InputStatus> Status() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace dotlight::inputs
