#pragma once

#include <filesystem>
#include <string>

#include "server/cli/client.h"

/// Copies files to and from the daemon.
namespace dotlight::cli {

/// Adds a picture, a show or a script to the library, under `name` if that is not empty.
void Upload(Client& client, const std::filesystem::path& file, const std::string& name);

void Backup(Client& client, const std::filesystem::path& file, bool without_media);
void Restore(Client& client, const std::filesystem::path& file, bool without_config);

}  // namespace dotlight::cli
