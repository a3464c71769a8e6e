#pragma once

#include "dotlight/v1/controller.pb.h"
#include "server/api/mdns/mdns.h"

/// What the `dotlight` command prints.
namespace dotlight::cli {

void PrintStatus(const v1::GetStatusResponse& status);
/// Fails if there is none.
void PrintFound(const std::vector<api::Found>& daemons);
void PrintReload(const v1::ReloadConfigResponse& reload);
void PrintEvents(const v1::WatchStatusResponse& message);
void PrintScenes(const v1::GetScenesResponse& scenes, const v1::ListMediaResponse& library);
void PrintRegisters(const v1::ReadRegistersResponse& registers);
void PrintPatch(const v1::GetPatchResponse& patch);

/// All in brief, or with a `name` that one in full. Returns whether it printed any.
bool PrintEffects(const v1::ListEffectsResponse& list, const std::string& name);

/// Returns whether every dot that is on was found healthy.
bool PrintSelfTest(const v1::GetSelfTestResponse& test);

}  // namespace dotlight::cli
