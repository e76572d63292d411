//! Golden model of the Holtek HT162x and HT163A LCD controllers.
