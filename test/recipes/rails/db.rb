# What bin/rails db:migrate VERSION=N, db:schema:dump and db:schema:load do, without the rest of Rails.
require "active_record"

ActiveRecord::Base.establish_connection(adapter: "postgresql", database: ENV.fetch("PGDATABASE"))
case ARGV[0]
when "migrate"
  ActiveRecord::MigrationContext.new("db/migrate", ActiveRecord::SchemaMigration).migrate(ARGV[1].to_i)
when "dump"
  ActiveRecord::SchemaDumper.dump
when "load"
  load ARGV[1]
end
