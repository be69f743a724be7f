// Makes one visitor for std::visit out of several lambdas.
#pragma once

namespace takt {

template <class... Visitors>
struct Overloaded : Visitors... {
    using Visitors::operator()...;
};

template <class... Visitors>
Overloaded(Visitors...) -> Overloaded<Visitors...>;

} // namespace takt
