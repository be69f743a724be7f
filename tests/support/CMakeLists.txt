takt_layer(support PUBLIC Threads::Threads)
