class CreateFlights < ActiveRecord::Migration[6.1]
  def change
    create_table :flights do |t|
      t.datetime :departed, null: false
      t.integer :delay
      t.string :origin, limit: 3, null: false
    end
  end
end
