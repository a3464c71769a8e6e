#pragma once

#include "dotlight/v1/controller.pb.h"
#include "server/control/self_test_service.h"
#include "server/inputs/rdm/device.h"

/// Connects the RDM responder to the services.
namespace dotlight::control {

inputs::rdm::Health RdmHealth(const v1::GetStatusResponse& status);

/// Starts or stops the self-test. A start that is refused is logged.
void ApplyCommand(inputs::rdm::SelfTestCommand command, SelfTestService& self_test);

}  // namespace dotlight::control
