#pragma once

#include "server/light/light_service.h"
#include "tests/support/rig.h"

namespace dotlight::light {

/// The owner, with all that it needs, on a frame loop in simulated time.
struct LightRig {
  LightRig(test::Rig& rig, const StateFolder& folder, loading::Loader& loader,
           std::function<SystemTime()> system_now)
      : config(std::make_shared<config::Config>(rig.config)),
        monitor(*rig.loop),
        chips(config, *rig.loop, monitor, rig.clock),
        library(rig.config, folder, loader),
        store(folder, rig.clock),
        owner(config, {rig.clock, std::move(system_now), store, loader, library, *rig.loop, chips}),
        service({loop, owner, store, library, loader, slow_calls}) {}

  std::shared_ptr<const config::Config> config;
  SlowCalls slow_calls;
  EventLoop loop;
  frame::Monitor monitor;
  chips::ChipService chips;
  library::Library library;
  Store store;
  Owner owner;
  LightService service;
};

}  // namespace dotlight::light
