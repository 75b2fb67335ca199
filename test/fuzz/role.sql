-- SQLsmith calls any function that it finds, so it must not be a superuser.
CREATE ROLE smith LOGIN;
GRANT ALL ON ALL TABLES IN SCHEMA public TO smith;
