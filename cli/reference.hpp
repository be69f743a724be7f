// One block's section of the block reference, in Markdown. Any thread may call these.
#pragma once

#include "modbus/profiles/profile.hpp"

namespace takt::cli {

/// It has a pin of type ANY_INT, and so a variant for each integer type.
bool is_generic(const syntax::Pou& block);

std::string block_section(const syntax::Pou& block);
std::string device_section(const modbus::Profile& profile);

} // namespace takt::cli
