VACUUM points;
