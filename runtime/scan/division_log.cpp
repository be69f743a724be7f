#include "scan/division_log.hpp"

#include "base/log.hpp"

namespace takt {

std::uint64_t DivisionLog::update(const Application& application) {
    const auto& sites = application.executable()->sites;
    logged_.resize(sites.size());

    std::uint64_t total = 0;
    for (std::size_t site = 0; site < sites.size(); ++site) {
        const auto count = application.divisions_by_zero(site);
        total += count;
        if (count > 0 && !logged_[site]) {
            logged_[site] = true;
            log::warning(to_string(sites[site].at) + ": division by zero, which gives 0");
        }
    }
    return total;
}

} // namespace takt
