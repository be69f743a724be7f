// takt writes the module drivers.js as it runs. That exports a DriverView under each driver's name.

export {};
