// Metrics in Prometheus's text format. They may be added in any order: the samples of one metric
// are kept together, as the format demands. Every name gets the prefix `takt_`. One thread at a
// time may use it.
#pragma once

#include "base/histogram.hpp"

#include <chrono>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace takt {

inline double in_seconds(std::chrono::nanoseconds duration) {
    return std::chrono::duration<double>{duration}.count();
}

class Metrics {
public:
    using Labels = std::vector<std::pair<std::string_view, std::string>>;

    template <class Number>
    void gauge(const std::string& name, std::string_view help, Number value,
               const Labels& labels = {}) {
        using Wide = std::conditional_t<std::is_floating_point_v<Number>, double, std::uint64_t>;
        family(name, "gauge", help) += sample(name, labels, static_cast<Wide>(value));
    }

    /// The metric's name is `stem` and "_total".
    void counter(const std::string& stem, std::string_view help, std::uint64_t value,
                 const Labels& labels = {});

    void histogram(const std::string& name, std::string_view help, const Distribution& all,
                   const Labels& labels = {});

    std::string text() const;

private:
    static std::string sample(const std::string& name, const Labels& labels, double value);
    static std::string sample(const std::string& name, const Labels& labels, std::uint64_t value);
    std::string& family(const std::string& name, std::string_view type, std::string_view help);

    std::map<std::string, std::string> families_;
};

} // namespace takt
