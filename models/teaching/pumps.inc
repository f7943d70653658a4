// The components that pumps.dft and pumps.drbd share.
param dormancy = 0.2;

Valve   mttf=200000;
Grid    lambda=4e-5;
Diesel  lambda=1e-4;
Pump    shape=1.8 scale=9000;                  // wears out
Standby shape=1.8 scale=9000 dorm=dormancy;    // and does so slowly while it waits
