import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Random;

/** H2 fills, queries and changes a database in memory. */
public final class Driver {
  private static final String SCHEMA =
      """
      create table customer(id int primary key, name varchar(40) unique, city varchar(20), born date);
      create table sale(id bigint auto_increment primary key, customer int references customer(id),
        amount decimal(10, 2) check (amount >= 0), note clob, tags varchar(8) array);
      create index by_city on customer(city);
      create sequence ticket;
      create view total as select customer, sum(amount) amount, count(*) n from sale group by customer
      """;
  private static final String WORK =
      """
      select city, count(*), avg(amount), max(name) from customer c join sale s on s.customer = c.id
        group by city having count(*) > 1 order by 1;
      select name, n from customer left join total on id = customer where name like '%1%' order by name;
      select id, rank() over (partition by customer order by amount, id), sum(amount) over (order by id)
        from sale order by id limit 40;
      with recursive t(n, f) as (select 1, cast(1 as bigint) union all select n + 1, f * n from t where n < 15)
        select * from t;
      select id from customer where id in (select customer from sale where amount > 700)
        except select id from customer where city = 'Oslo' order by 1;
      select upper(name) || lpad(city, 9, '.'), extract(year from dateadd(day, 400, born)),
        case when mod(id, 2) = 0 then 'even' else regexp_replace(name, '[0-9]+', '#') end
        from customer where id between 5 and 30 order by id;
      select distinct cardinality(tags), tags[1], length(note), round(sqrt(amount), 1) from sale order by 1, 2, 3, 4;
      select json_object('city': city, 'ids': json_arrayagg(id order by id)) from customer group by city order by city;
      select listagg(name, ',') within group (order by name), median(id), next value for ticket from customer;
      update sale set amount = amount + 1 where exists (select 1 from customer where id = customer and city = 'Rome');
      merge into customer key(id) values (1, 'first', 'Bern', date '2000-02-29');
      delete from sale where mod(id, 7) = 0;
      insert into customer values (1, 'twice', 'Bern', null);
      select nothing from nowhere;
      alter table customer add column vip boolean default false;
      select table_name, column_name from information_schema.columns where table_schema = 'PUBLIC' order by 1, 2;
      explain select * from customer where city = 'Oslo'
      """;
  private static final String[] CITIES = {"Oslo", "Rome", "Lima", "Kyiv", "Pune"};
  private static final int CUSTOMERS = 100;
  private static final int SALES = 600;

  public static void main(String[] arguments) throws Exception {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) throws SQLException {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      try (Connection connection = DriverManager.getConnection("jdbc:h2:mem:")) {
        sum = sum * 31 + execute(connection, SCHEMA);
        fill(connection, new Random(round));
        sum = sum * 31 + execute(connection, WORK);
      }
    }
    return sum;
  }

  private static void fill(Connection connection, Random random) throws SQLException {
    connection.setAutoCommit(false);
    try (PreparedStatement customer =
            connection.prepareStatement(
                "insert into customer values (?, ?, ?, dateadd(day, ?, date '1970-01-01'))");
        PreparedStatement sale =
            connection.prepareStatement(
                "insert into sale(customer, amount, note, tags) values (?, ?, ?, ?)")) {
      for (int id = 0; id < CUSTOMERS; id++) {
        customer.setInt(1, id);
        customer.setString(2, "name" + id);
        customer.setString(3, CITIES[random.nextInt(CITIES.length)]);
        customer.setInt(4, random.nextInt(10_000));
        customer.addBatch();
      }
      customer.executeBatch();
      connection.commit();
      for (int i = 0; i < SALES; i++) {
        sale.setInt(1, random.nextInt(CUSTOMERS));
        sale.setDouble(2, random.nextInt(100_000) / 100.0);
        sale.setString(3, "note ".repeat(random.nextInt(9)));
        sale.setObject(4, new String[] {CITIES[i % CITIES.length], "tag"});
        sale.executeUpdate();
        if (i % 100 == 9) {
          connection.rollback();
        } else if (i % 10 == 9) {
          connection.commit();
        }
      }
    }
    connection.setAutoCommit(true);
  }

  private static long execute(Connection connection, String script) {
    long sum = 0;
    for (String sql : script.split(";\n", -1)) {
      try (Statement statement = connection.createStatement()) {
        boolean query = statement.execute(sql);
        sum = sum * 31 + (query ? digest(statement.getResultSet()) : statement.getUpdateCount());
      } catch (SQLException e) {
        sum = sum * 31 + e.getErrorCode();
      }
    }
    return sum;
  }

  private static long digest(ResultSet rows) throws SQLException {
    long sum = 0;
    int columns = rows.getMetaData().getColumnCount();
    while (rows.next()) {
      for (int column = 1; column <= columns; column++) {
        sum = sum * 31 + String.valueOf(rows.getString(column)).hashCode();
      }
    }
    return sum;
  }
}
